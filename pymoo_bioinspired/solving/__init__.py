"""Solving one costly problem: a function or a program, its workers, and a journal that loses nothing."""

from .api import solve
from .calls.program import Program
from .journal.format import is_journal
from .journal.frame import load_journal
from .problem import CostlyProblem
from .progress import Progress
from .session import CallsFailed

__all__ = ["CallsFailed", "CostlyProblem", "Program", "Progress", "is_journal", "load_journal", "solve"]
