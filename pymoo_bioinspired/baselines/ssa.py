"""Salp swarm algorithm.

S. Mirjalili, A. H. Gandomi, S. Z. Mirjalili, S. Saremi, H. Faris and S. M. Mirjalili, Advances in Engineering
Software 114, 163-191, 2017. The rules are those of the authors' program; docs/baselines.md lists the
differences.
"""

import math
from typing import Any

import numpy as np

from ..core.algorithm import ArrayAlgorithm
from ..core.batch import Batch
from ..core.draws import with_random_signs

# Until c1 falls to this, the leaders scatter too widely to refine the best point.
WIDE_SCATTER = 0.01


class SSA(ArrayAlgorithm):
    """Salp swarm algorithm: half of the chain scatters around the best point, and the rest trails behind.

    A generation costs N evaluations, and the default budget is 500 generations.

    Args:
        pop_size: The number of salps N, at least 2.
        **options: `sampling`, `repair`, and the options of every pymoo algorithm.
    """

    _c1 = 2.0

    def __init__(self, pop_size: int = 30, **options: Any) -> None:
        super().__init__(pop_size, options)

    def _infill(self) -> Batch:
        c1 = self._c1 = 2 * math.exp(-((4 * self._tau()) ** 2))
        n_leaders = self.pop_size // 2
        X = np.empty_like(self._members.X)
        scatter = with_random_signs(self._box.sample(self._rng, n_leaders), self._rng)
        X[:n_leaders] = self._best.X[0] + c1 * scatter
        for i in range(n_leaders, self.pop_size):
            X[i] = (self._members.X[i] + X[i - 1]) / 2
        return Batch(self._box.clip(X))

    def _advance(self, infills: Batch, **kwargs: Any) -> bool:
        self._members = infills
        return True

    def _still_exploring(self) -> bool:
        return self._c1 > WIDE_SCATTER
