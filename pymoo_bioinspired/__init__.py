"""Six published optimisers for pymoo, with their papers' problems."""
