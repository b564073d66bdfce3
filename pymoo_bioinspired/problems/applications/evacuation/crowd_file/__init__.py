"""Reading a crowd from a CSV file with the columns x, y, and speed or age."""

from .reader import read_crowd

__all__ = ["read_crowd"]
