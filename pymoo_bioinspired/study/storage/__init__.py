"""The study file and its formats."""
