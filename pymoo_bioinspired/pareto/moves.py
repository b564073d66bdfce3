"""The three moves. Each takes the rows of some scouts, and returns their trials in the unit box."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from ..core.draws import indices, others, with_random_signs
from ..core.space import Space
from .pruning import scaled

# A scout's neighbours are the nearest of this many members, drawn at random.
N_CANDIDATES = 12


@dataclass
class Swarm:
    """What the moves see: positions X and objectives F, of which the first `n_leaders` have the best rank."""

    X: np.ndarray
    F: np.ndarray
    n_leaders: int
    space: Space
    rng: Generator


def mix_with_leader(swarm: Swarm, scouts: np.ndarray) -> np.ndarray:
    """Take about half the coordinates from near a leader, spread as in simulated binary crossover."""
    rng, X = swarm.rng, swarm.X.take(scouts, 0)
    gap = swarm.X.take(indices(rng, swarm.n_leaders, len(X)), 0) - X
    taken = rng.random(X.shape) < 0.5
    return X + taken * gap * (1 + rng.laplace(0, 0.05, X.shape))


def pace_between_neighbours(swarm: Swarm, scouts: np.ndarray) -> np.ndarray:
    """Go along the gap between two members that are near the scout in objective space."""
    rng, F = swarm.rng, scaled(swarm.F)
    candidates = others(rng, len(F), scouts[:, None].repeat(N_CANDIDATES, 1))
    offsets = F.take(candidates, 0) - F.take(scouts, 0)[:, None]
    nearest = np.einsum("ijk,ijk->ij", offsets, offsets).argsort(kind="stable")[:, :2]
    first, second = np.take_along_axis(candidates, nearest, 1).T
    pace = rng.uniform(0.2, 1.0, (len(scouts), 1))
    return swarm.X.take(scouts, 0) + pace * (swarm.X.take(first, 0) - swarm.X.take(second, 0))


def step_along_axis(swarm: Swarm, scouts: np.ndarray) -> np.ndarray:
    """Change one variable, by a step of any size from a thousandth of its range to all of it."""
    rng, X = swarm.rng, swarm.X.take(scouts, 0)
    axes = indices(rng, X.shape[1], len(X))
    X[np.arange(len(X)), axes] += with_random_signs(10 ** rng.uniform(-2, 0, len(X)), rng)
    return X


MOVES = (mix_with_leader, pace_between_neighbours, step_along_axis)
