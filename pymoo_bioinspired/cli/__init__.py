"""The `pymoo-bioinspired` command."""

from .app import main

__all__ = ["main"]
