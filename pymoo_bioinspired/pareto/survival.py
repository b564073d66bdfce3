"""Which points stay: by feasibility, then by front, then by pruning the last front that has room."""

import moocore
import numpy as np

from ..core.batch import Batch
from ..core.memory import keys_of
from ..core.ranking import best_first
from .pruning import pruned

# Objectives are held within this size, so that the difference of any two is finite.
LARGEST = 8e307


def survivors(batch: Batch, size: int) -> tuple[np.ndarray, int]:
    """At most `size` rows, the better ranks first, and how many of them have the best rank."""
    F, rows = objectives(batch), (batch.key == 0).nonzero()[0]
    if len(rows) >= size:  # most often the first front fills all places, and the others need no sorting out
        front = rows[moocore.is_nondominated(F.take(rows, 0))]
        if len(front) >= size:
            return front[pruned(F.take(front, 0), size)], size
    rank = ranks(batch)
    rows = best_first(rank)
    if len(rows) > size:
        last = rank[rows[size - 1]]
        above, tied = rows[: np.count_nonzero(rank < last)], (rank == last).nonzero()[0]
        room = size - len(above)
        rows = np.concatenate((above, tied[pruned(F.take(tied, 0), room)]))
    return rows, int(np.count_nonzero(rank[rows] == 0))


def ranks(batch: Batch) -> np.ndarray:
    """Each row's rank, from 0.

    The fronts of the feasible points come first. Feasible points that repeat the objectives of an earlier row
    follow, so that copies cannot crowd out the rest. Then come the others, one by one, by their keys.
    """
    rank = np.empty(len(batch), dtype=np.intp)
    rank[best_first(batch.key)] = np.arange(len(batch))
    rows = (batch.key == 0).nonzero()[0]
    if len(rows):
        F = objectives(batch).take(rows, 0)
        front = moocore.pareto_rank(F)
        front -= front.min()  # moocore's first front has the number 0 or 1, by version
        rank += len(batch)
        rank[rows] = front + (front.max() + 1) * _repeats(F)
    return rank


def first_front(batch: Batch) -> np.ndarray:
    """The feasible rows that none dominates, each point once; failing any, the least infeasible row."""
    rows = (batch.key == 0).nonzero()[0]
    if not len(rows):
        return best_first(batch.key)[:1]
    F = objectives(batch).take(rows, 0)
    undominated = moocore.is_nondominated(F, keep_weakly=True)
    rows = rows[undominated][np.lexsort(F[undominated].T[::-1])]
    return np.array(list(dict(zip(keys_of(batch.codes.take(rows, 0)), rows, strict=True)).values()))


def dominates(first: Batch, second: Batch) -> np.ndarray:
    """Row by row: is the first nearer to feasible, or as near, nowhere worse and somewhere better?"""
    ours, theirs = first.columns["F"], second.columns["F"]
    better = (ours <= theirs).all(axis=1) & (ours < theirs).any(axis=1)
    return np.where(first.key == second.key, better, first.key < second.key)


def objectives(batch: Batch) -> np.ndarray:
    """The objectives as finite numbers. NaN counts as the largest."""
    return np.fmax(np.fmin(batch.columns["F"], LARGEST, dtype=float), -LARGEST)


def _repeats(F: np.ndarray) -> np.ndarray:
    """Whether each row equals an earlier one."""
    order = np.lexsort(F.T)
    in_order = F.take(order, 0)
    repeats = np.zeros(len(F), dtype=bool)
    repeats[order[1:]] = (in_order[1:] == in_order[:-1]).all(axis=1)
    return repeats
