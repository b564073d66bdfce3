"""Bringing many trial points back to the constraints at once, at a few evaluations each."""

import numpy as np

from ...core.ranking import ranks
from ..points import Point, Points
from ..sqp.prices import Prices

MOST_STEPS = 6
# So many trials are followed even if their Lagrangian promises no gain.
FEWEST_TRIALS = 5
# In box widths. A longer step would carry the other variables out of their basins.
LONGEST_STEP = 0.05
# Prices hold only near the constraints, so a trial's merit is its Lagrangian plus this many times its debt.
CAUTION = 20
# A trial is in balance when that caution costs it less than this share of its gain.
BALANCED = 0.3


class Balance:
    """Each trial moves along the slope of its debt, by the secant method, until the debt is about zero.

    Args:
        origin: The point whose constraints are to be restored.
        prices: The prices there.
        trials: Changed copies of the origin.
        held: For each trial, the variables that were changed. They stay where they are.

    Attributes:
        best: The point of least merit so far; None if no trial gave a number.
    """

    def __init__(self, origin: Point, prices: Prices, trials: Points, held: np.ndarray) -> None:
        self._origin, self._prices, self._n_steps = origin, prices, 0
        self.best: Point | None = None
        self._least_merit = np.inf
        lagrangian, debt = self._judge(trials)
        rows = (lagrangian < 0) | (ranks(lagrangian) < FEWEST_TRIALS)
        self._X = trials.X
        self._directions = np.tile(prices.slope / np.abs(prices.slope).max(), (len(trials), 1))
        self._directions[np.arange(len(trials))[:, None], held] = 0
        way = -debt[:, None] * self._directions
        self._directions[((trials.X < 1e-9) & (way < 0)) | ((trials.X > 1 - 1e-9) & (way > 0))] = 0
        self._step(rows & (lagrangian < np.inf), debt, self._directions.dot(prices.slope))

    def propose(self) -> np.ndarray:
        return self._X.clip(0, 1)

    def receive(self, points: Points) -> None:
        lagrangian, debt = self._judge(points)
        rows = (lagrangian < 0) & (CAUTION * np.abs(debt) > -BALANCED * lagrangian)
        self._step(rows, debt, (debt - self._debt) / self._lengths)

    def _judge(self, points: Points) -> tuple[np.ndarray, np.ndarray]:
        changes = points.values - self._origin.values
        lagrangian, debt = self._prices.lagrangian(changes), self._prices.debt(changes)
        merit = np.where(lagrangian < np.inf, lagrangian + CAUTION * np.abs(debt), np.inf)
        if merit.min() < self._least_merit:
            self.best, self._least_merit = points.point(merit.argmin()), merit.min()
        return lagrangian, debt

    def _step(self, rows: np.ndarray, debt: np.ndarray, slopes: np.ndarray) -> None:
        """Go on with the chosen rows, whose debts rise along their directions by these slopes."""
        rows = rows & (slopes > 0) & (slopes < np.inf) & (debt != 0)
        self._debt, self._directions = debt[rows], self._directions[rows]
        longest = LONGEST_STEP / np.abs(self._directions).max(axis=1)
        self._lengths = (-self._debt / slopes[rows]).clip(-longest, longest)
        self._X = self._X[rows] + self._lengths[:, None] * self._directions
        self._n_steps += 1
        self.done = self._n_steps > MOST_STEPS or not rows.any()
