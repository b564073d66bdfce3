"""The papers' benchmarks and applications, as vectorised pymoo problems."""

from .applications.antenna.problem import Antenna
from .applications.evacuation.problem import Evacuation
from .applications.fm import FMSound
from .registry import get_problem, get_suite, problem_names, suite_names

__all__ = ["Antenna", "Evacuation", "FMSound", "get_problem", "get_suite", "problem_names", "suite_names"]
