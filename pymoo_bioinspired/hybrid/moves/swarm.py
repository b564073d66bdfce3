"""The swarm: scouts that step towards a leader, plus the gap between two others.

Pace and crossover are learnt from successes while the swarm shrinks, as in L-SHADE (Tanabe and Fukunaga
2014).
"""

import numpy as np

from ...core.draws import among_best, indices, others
from ...core.ranking import best_first
from ..points import Points
from ..search import Search
from .move import Move

MEMORY, LEADING_SHARE, FINAL_SIZE = 5, 0.15, 6


class Swarm(Move):
    """From random points, shrinking from `size` scouts to six over so many `evaluations`."""

    name = "swarm"

    def __init__(self, search: Search, size: int, evaluations: int) -> None:
        super().__init__(search)
        self._first_size, self._evaluations, self._spent = search.whole(size), evaluations, 0
        self._scouts: Points | None = None
        self._memory_F, self._memory_CR, self._slot = np.full(MEMORY, 0.5), np.full(MEMORY, 0.5), 0
        self._replaced = np.empty((0, search.n_var))

    def propose(self) -> np.ndarray:
        search, rng = self.search, self.search.rng
        if self._scouts is None:
            return rng.random((self._first_size, search.n_var))
        X = self._scouts.X
        n, own = len(X), np.arange(len(X))
        slots = indices(rng, MEMORY, n)
        self._CR = (self._memory_CR[slots] + 0.1 * rng.standard_normal(n)).clip(0, 1)
        self._F = np.abs(self._memory_F[slots] + 0.1 * rng.standard_cauchy(n)).clip(0.02, 1)
        leaders = X.take(among_best(rng, self._scouts.key, LEADING_SHARE, n), 0)
        first = X.take(others(rng, n, own), 0)
        pool = np.concatenate((X, self._replaced))
        second = pool.take(indices(rng, len(pool), n), 0)
        moved = X + self._F[:, None] * (leaders - X + first - second)
        inside = moved.clip(0, 1)
        moved = np.where(inside == moved, moved, (inside + X) / 2)
        if len(search.discrete):
            self._settle_levels(moved, X, leaders, first, second)
        crossed = rng.random(X.shape) < self._CR[:, None]
        crossed[own, indices(rng, search.n_var, n)] = True
        return np.where(crossed, moved, X)

    def _settle_levels(
        self, moved: np.ndarray, X: np.ndarray, leaders: np.ndarray, first: np.ndarray, second: np.ndarray
    ) -> None:
        """Round at random, so that a short step may still change a level. A choice is copied or drawn."""
        search, rng = self.search, self.search.rng
        discrete, choices = search.discrete, search.choices
        jitter = (rng.random((len(X), len(discrete))) - 0.5) / search.levels[discrete]
        moved[:, discrete] = (moved[:, discrete] + jitter).clip(0, 1)
        follow, differ, fresh = rng.random((3, len(X), len(choices)))
        level = np.where(follow < self._F[:, None], leaders[:, choices], X[:, choices])
        level = np.where(
            (differ < self._F[:, None] / 2) & (first != second)[:, choices], first[:, choices], level
        )
        moved[:, choices] = np.where(differ > 1 - 0.5 / search.n_var, fresh, level)

    def receive(self, points: Points) -> None:
        self._keep_best(points)
        self._spent += len(points)
        scouts = self._scouts
        if scouts is None:
            self._scouts = points.take(np.arange(len(points)))
            return
        successes = (points.key < scouts.key).nonzero()[0]
        if len(successes):
            self._remember(successes, scouts.key[successes] - points.key[successes])
            self._replaced = np.concatenate((scouts.X.take(successes, 0), self._replaced))[
                : int(1.4 * len(scouts))
            ]
        accepted = (points.key <= scouts.key).nonzero()[0]
        scouts.X[accepted], scouts.key[accepted] = points.X.take(accepted, 0), points.key[accepted]
        share = self._spent / self._evaluations
        size = self.search.whole(round(self._first_size + (FINAL_SIZE - self._first_size) * min(1.0, share)))
        if size < len(scouts):
            self._scouts = scouts.take(best_first(scouts.key)[:size])
        self.done = share >= 1 or scouts.key.min() == scouts.key.max()

    def _remember(self, successes: np.ndarray, gain: np.ndarray) -> None:
        """Lehmer means of the settings that succeeded, weighted by their gains."""
        if self.search.constrained:
            gain = gain.real if gain.real.any() else gain.imag
        weight = gain / gain.max()
        if not weight.sum() > 0:  # a gain over NaN or +inf has no size
            weight = np.ones(len(gain))
        for memory, drawn in ((self._memory_F, self._F[successes]), (self._memory_CR, self._CR[successes])):
            memory[self._slot] = weight.dot(drawn * drawn) / (weight.dot(drawn) + 1e-300)
        self._slot = (self._slot + 1) % MEMORY
