"""A journal as a page that can be handed on, as CSV, or as one picture."""

from .plots import plot_outcome
from .writing import write_journal_report

__all__ = ["plot_outcome", "write_journal_report"]
