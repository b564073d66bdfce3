"""The members as the moves see them: who sets out, who leads, and who is near whom."""

import numpy as np
from numpy.random import Generator

from ..core.draws import indices, roulette
from ..core.ranking import ranks
from .pruning import scaled

# The largest share of the turns that go to chosen leaders.
LEADERS_SHARE = 0.7
# The gap that is taken to lie beyond the best point in an objective.
END_GAP = 0.3
# Where the first front is small, the best members make up this share of the swarm as guides.
GUIDE_SHARE = 0.3
# A scout's neighbours are the nearest of this many members, drawn at random.
N_CANDIDATES = 24


class Swarm:
    """Positions X and objectives F, the better ranks first. The first `n_leaders` rows have the best rank."""

    def __init__(self, X: np.ndarray, F: np.ndarray, n_leaders: int, rng: Generator) -> None:
        self.X, self.F, self.n_leaders, self.rng = X, F, n_leaders, rng

    def scouts(self) -> np.ndarray:
        """Who sets out. As the first front grows, members give their turn to its most promising points."""
        n = len(self.X)
        scouts = np.arange(n)
        if self.n_leaders > 1:
            given_up = (self.rng.random(n) < LEADERS_SHARE * min(1, 2 * self.n_leaders / n)).nonzero()[0]
            # With many objectives nearly all points are in the first front, and the loneliest are the worst.
            promise = isolation if self.F.shape[1] <= 3 else advance
            scouts[given_up] = roulette(self.rng, promise(self.F[: self.n_leaders]), len(given_up))
        return scouts

    def guides(self, n: int) -> np.ndarray:
        """Draws from the first front, or from the best members while it is small."""
        return indices(self.rng, max(self.n_leaders, int(GUIDE_SHARE * len(self.X))), n)

    def neighbours(self, scouts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For each scout, two other members that are near it in objective space, the nearer first."""
        n, each = len(self.X), np.arange(len(scouts))
        # A stretch of one shuffled list holds no member twice.
        stretches = indices(self.rng, n, (len(scouts), 1)) + np.arange(min(N_CANDIDATES, n // 4 + 2))
        candidates = self.rng.permutation(n).take(stretches, mode="wrap")
        F = scaled(self.F)
        offsets = F.take(candidates, 0) - F.take(scouts, 0)[:, None]
        distances = np.einsum("ijk,ijk->ij", offsets, offsets)
        distances[candidates == scouts[:, None]] = np.inf
        first = distances.argmin(axis=1)
        distances[each, first] = np.inf
        return candidates[each, first], candidates[each, distances.argmin(axis=1)]


def isolation(F: np.ndarray) -> np.ndarray:
    """NSGA-II's crowding distance of each point of a front, but finite at the ends."""
    F = scaled(F)
    order = F.argsort(axis=0, kind="stable")
    in_order = np.take_along_axis(F, order, 0)
    gaps = np.empty_like(F)
    gaps[1:-1] = in_order[2:] - in_order[:-2]
    gaps[0], gaps[-1] = END_GAP, in_order[-1] - in_order[-2]
    return np.bincount(order.ravel(), gaps.ravel())


def advance(F: np.ndarray) -> np.ndarray:
    """Each point's place by the sum of its scaled objectives, from 1 for the largest."""
    return len(F) - ranks(scaled(F).sum(axis=1))
