"""Whale optimization algorithm.

S. Mirjalili and A. Lewis, Advances in Engineering Software 95, 51-67, 2016. The rules are those of the
authors' program; docs/baselines.md lists the differences.
"""

from typing import Any

import numpy as np

from ..core.algorithm import ArrayAlgorithm
from ..core.batch import Batch
from ..core.draws import indices


class WOA(ArrayAlgorithm):
    """Whale optimization algorithm. All whales move from the same snapshot, not in turn as in the original.

    A generation costs N evaluations, and the default budget is 500 generations.

    Args:
        pop_size: The number of whales N, at least 2.
        **options: `sampling`, `repair`, and the options of every pymoo algorithm.
    """

    def __init__(self, pop_size: int = 30, **options: Any) -> None:
        super().__init__(pop_size, options)

    def _infill(self) -> Batch:
        X, prey, tau = self._members.X, self._best.X[0], self._tau()
        u_a, u_c, p, u_turn = self._rng.random((4, self.pop_size, 1))
        A, C, turn = 2 * (1 - tau) * (2 * u_a - 1), 2 * u_c, 1 - (2 + tau) * u_turn

        partners = X[indices(self._rng, self.pop_size, X.shape), np.arange(X.shape[1])]
        target = np.where(np.abs(A) < 1, prey, partners)
        encircling = target - A * np.abs(C * target - X)
        spiral = prey + np.abs(prey - X) * (np.exp(turn) * np.cos(2 * np.pi * turn))
        return Batch(self._box.clip(np.where(p < 0.5, encircling, spiral)))

    def _advance(self, infills: Batch, **kwargs: Any) -> bool:
        self._members = infills
        return True
