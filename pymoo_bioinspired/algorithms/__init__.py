"""The six optimisers: each as published in a file of its own, and this project's variants in invariant/."""

from . import invariant  # noqa: F401 (gives the six their option `invariant`)
from .aoa import AOA
from .bwo import BWO
from .fdo import FDO
from .iaoa import IAOA
from .ibwo import IBWO
from .ifdo import IFDO

__all__ = ["AOA", "BWO", "FDO", "IAOA", "IBWO", "IFDO"]
