"""What the constraints cost where a descent stands."""

from typing import NamedTuple

import numpy as np


class Prices(NamedTuple):
    """A change of a point's values is a row: that of f, then those of the constraints.

    Attributes:
        multipliers: What a unit of each constraint is worth, in units of f.
        slope: The gradient of the `debt` at the descent's point.
    """

    multipliers: np.ndarray
    slope: np.ndarray

    def debt(self, changes: np.ndarray) -> np.ndarray:
        """What it would cost in f to undo each change of the constraints, to first order."""
        return changes[:, 1:].dot(self.multipliers)

    def lagrangian(self, changes: np.ndarray, markup: float = 1.0) -> np.ndarray:
        """Each change of f once its debt is paid. It is infinite where a value is no number.

        `markup` multiplies a positive debt, and divides a negative one.
        """
        debt = self.debt(changes)
        total = changes[:, 0] + debt * markup ** np.sign(debt)
        return np.where(np.isfinite(total), total, np.inf)
