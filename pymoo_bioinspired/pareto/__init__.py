"""Several objectives: `ParetoFDO`, its moves and its survival."""

from .algorithm import ParetoFDO

__all__ = ["ParetoFDO"]
