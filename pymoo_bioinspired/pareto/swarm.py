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
    """The members' objectives, the better ranks first. The first `n_leaders` rows have the best rank."""

    def __init__(self, F: np.ndarray, n_leaders: int, rng: Generator) -> None:
        self.F, self.n_leaders, self.rng = scaled(F), n_leaders, rng
        self.front = self.F if n_leaders == len(F) else scaled(F[:n_leaders])

    def scouts(self) -> np.ndarray:
        """Who sets out, in random order. As the first front grows, its promising points take more turns."""
        n = len(self.F)
        scouts = self.rng.permutation(n)
        if self.n_leaders > 1:
            given_up = (self.rng.random(n) < LEADERS_SHARE * min(1, 2 * self.n_leaders / n)).nonzero()[0]
            # With many objectives nearly all points are in the first front, and the loneliest are the worst.
            promise = isolation if self.F.shape[1] <= 3 else advance
            scouts[given_up] = roulette(self.rng, promise(self.front), len(given_up))
        return scouts

    def guides(self, n: int) -> np.ndarray:
        """Draws from the first front, or from the best members while it is small."""
        return indices(self.rng, max(self.n_leaders, int(GUIDE_SHARE * len(self.F))), n)

    def neighbours(self, scouts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For each scout, two other members that are near it in objective space, the nearer first."""
        n, each = len(self.F), np.arange(len(scouts))
        # A stretch of one shuffled list holds no member twice.
        stretches = indices(self.rng, n, (len(scouts), 1)) + np.arange(min(N_CANDIDATES, n // 4 + 2))
        candidates = self.rng.permutation(n).take(stretches, mode="wrap")
        offsets = self.F.T.take(candidates, 1)
        offsets -= self.F.T.take(scouts, 1)[:, :, None]
        distances = np.square(offsets, out=offsets).sum(axis=0)
        distances[candidates == scouts[:, None]] = np.inf
        first = distances.argmin(axis=1)
        distances[each, first] = np.inf
        return candidates[each, first], candidates[each, distances.argmin(axis=1)]


def isolation(F: np.ndarray) -> np.ndarray:
    """NSGA-II's crowding distance of each point of a scaled front, but finite at the ends."""
    order, in_order = F.T.argsort(kind="stable"), np.sort(F.T)
    gaps = np.empty_like(in_order)
    gaps[:, 1:-1] = in_order[:, 2:] - in_order[:, :-2]
    gaps[:, 0], gaps[:, -1] = END_GAP, in_order[:, -1] - in_order[:, -2]
    return np.bincount(order.ravel(), gaps.ravel())


def advance(F: np.ndarray) -> np.ndarray:
    """Each point's place by the sum of its scaled objectives, from 1 for the largest."""
    return len(F) - ranks(F.sum(axis=1))
