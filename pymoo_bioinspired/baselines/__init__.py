"""The algorithms that the papers compare against and pymoo lacks, and L-SHADE as a strong yardstick."""

from .abc import ABC
from .bbo import BBO
from .da import DA
from .lshade import LSHADE
from .ssa import SSA
from .woa import WOA

__all__ = ["ABC", "BBO", "DA", "LSHADE", "SSA", "WOA"]
