"""The papers' benchmarks and applications, as vectorised pymoo problems."""

from .antenna import Antenna
from .evacuation import Evacuation
from .fm import FMSound
from .registry import get_problem, get_suite, problem_names, suite_names

__all__ = ["Antenna", "Evacuation", "FMSound", "get_problem", "get_suite", "problem_names", "suite_names"]
