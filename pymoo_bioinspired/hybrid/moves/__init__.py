"""The moves of `Hybrid`, one a file."""
