"""Nine engineering design problems."""
