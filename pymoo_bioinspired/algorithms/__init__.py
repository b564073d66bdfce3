"""The six optimisers."""

from .aoa import AOA
from .bwo import BWO
from .fdo import FDO
from .iaoa import IAOA
from .ibwo import IBWO
from .ifdo import IFDO

__all__ = ["AOA", "BWO", "FDO", "IAOA", "IBWO", "IFDO"]
