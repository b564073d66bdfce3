"""The papers' benchmarks and applications, and nine engineering designs, as vectorised pymoo problems."""

from .applications.antenna.problem import Antenna
from .applications.evacuation.problem import Evacuation
from .applications.fm import FMSound
from .description import Application, Constraint, Description, Quantity, describe
from .registry import get_problem, get_suite, problem_names, suite_names

__all__ = [
    "Antenna",
    "Application",
    "Constraint",
    "Description",
    "Evacuation",
    "FMSound",
    "Quantity",
    "describe",
    "get_problem",
    "get_suite",
    "problem_names",
    "suite_names",
]
