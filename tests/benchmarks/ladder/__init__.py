"""The ladder: nine kinds of problem on which optimisers are scored by the targets that they reach."""
