"""Where new points come from when an algorithm proposes only known ones."""

import numpy as np
from numpy.random import Generator

from .batch import Batch
from .draws import indices, levy
from .space import Space


def nudge(X: np.ndarray, space: Space, rng: Generator) -> None:
    """Change one free variable of each position, in place.

    A choice takes any other option. An ordered variable takes a Lévy step, of at least one level.
    """
    box, free, rows = space.search_box, (~space.fixed).nonzero()[0], np.arange(len(X))
    j = free[indices(rng, len(free), len(X))]
    levels, share = space.levels[j], (X[rows, j] - box.lower[j]) * box.per_width[j]
    step, n = levy(rng, (len(X),), 1.0), np.maximum(levels, 1)

    level = np.minimum(np.floor(share * n), n - 1)
    stride = np.copysign(np.ceil(np.abs(step)), step)
    near = (level + stride).clip(0, n - 1)
    near = np.where(near == level, (level - stride).clip(0, n - 1), near)  # away from a wall
    other = (level + 1 + np.floor(rng.random(len(X)) * (n - 1))) % n
    share = np.where(levels > 0, (np.where(space.unordered[j], other, near) + 0.5) / n, share + step / 100)
    X[rows, j] = box.lower[j] + share * box.width[j]
    box.clip(X)


def in_turn(space: Space, first: int, n: int) -> Batch:
    """Up to n points of a finite space, from the one with the number `first`."""
    numbers = np.arange(first, min(first + n, int(space.size)))
    codes = np.tile(space.coding.low, (len(numbers), 1))
    for j in (space.levels > 1).nonzero()[0]:
        numbers, digit = np.divmod(numbers, space.levels[j])
        codes[:, j] += digit
    return space.at(codes)
