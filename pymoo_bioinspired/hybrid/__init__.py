"""Hybrid: this project's own arrangement of known methods, for a problem of which nothing is known."""

from .account import Improvement, MoveTotals
from .algorithm import Hybrid

__all__ = ["Hybrid", "Improvement", "MoveTotals"]
