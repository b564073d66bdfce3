"""Thinning a front, one point at a time: the point that adds least to the others goes first.

Each rule takes objectives scaled to [0, 1], and returns a mask of the points that stay.
"""

import heapq

import moocore
import numpy as np

# Where the hypervolume's reference point lies in every scaled objective.
REFERENCE = 2.0
# The most points that one round of `by_volume` looks at, and the most numbers that `by_gap` holds at once.
ROUND_SIZE, BLOCK_SIZE = 64, 2**18
# For each point of a round: which places come earlier, and which later, the latter as the bits of one word.
_EARLIER = np.tri(ROUND_SIZE, k=-1, dtype=bool)
_LATER = np.packbits(_EARLIER.T.copy(), axis=1).view(np.uint64)


def pruned(F: np.ndarray, n_keep: int) -> np.ndarray:
    """Which `n_keep` rows of a front stay."""
    if len(F) <= n_keep:
        return np.ones(len(F), dtype=bool)
    rule = {2: by_area, 3: by_volume}.get(F.shape[1], by_gap)
    return rule(scaled(F), n_keep)


def scaled(F: np.ndarray) -> np.ndarray:
    """Each objective from 0 at its best to 1 at its worst."""
    columns = F.T.copy()  # NumPy is quicker along a few long rows than along many short ones
    columns -= columns.min(axis=1, keepdims=True)
    span = columns.max(axis=1, keepdims=True)
    columns /= np.where(span > 0, span, 1.0)
    # Rounding to 29 bits drops the errors by which other units would break a tie differently.
    return ((columns.view(np.int64) + 2**23) & -(2**24)).view(float).T


def by_area(F: np.ndarray, n_keep: int) -> np.ndarray:
    """Two objectives: drop the least hypervolume contribution, a rectangle between a point's neighbours."""
    n = len(F)
    order = np.lexsort((-F[:, 1], F[:, 0]))
    # Place n stands for the reference point, which is the neighbour beyond both ends.
    x, y = ([*column, REFERENCE] for column in F[order].T.tolist())
    before, after = [n, *range(n)], [*range(1, n + 1), 0]
    area = [(x[i + 1] - x[i]) * (y[i - 1] - y[i]) for i in range(n)]
    queue = list(zip(area, range(n), strict=True))
    heapq.heapify(queue)
    dropped: list[int] = []
    while len(dropped) < n - n_keep:
        queued, i = queue[0]
        now = (x[after[i]] - x[i]) * (y[before[i]] - y[i])
        if now > queued:  # a neighbour has gone since
            heapq.heapreplace(queue, (now, i))
        else:
            heapq.heappop(queue)
            after[before[i]], before[after[i]] = after[i], before[i]
            dropped.append(i)
    stays = np.ones(n, dtype=bool)
    stays[order[dropped]] = False
    return stays


def by_volume(F: np.ndarray, n_keep: int) -> np.ndarray:
    """Three objectives: drop the least hypervolume contribution.

    A contribution grows only when a point that shares volume with it goes. So of the least contributors, all
    that share none with a lesser one can go in one round, and the outcome is that of dropping them singly.
    """
    stays, rows = np.zeros(len(F), dtype=bool), np.arange(len(F))
    F, reference = np.ascontiguousarray(F), np.full(3, REFERENCE)
    while len(rows) > n_keep:
        rows = rows[moocore.hv_contributions(F.take(rows, 0), ref=reference).argsort(kind="stable")]
        n_least = min(len(rows) - n_keep, ROUND_SIZE)
        spared = _shares_with_earlier(F.take(rows, 0), n_least) if n_least > 1 else [False]
        rows = np.concatenate((rows[:n_least][spared], rows[n_least:]))
    stays[rows] = True
    return stays


def _shares_with_earlier(F: np.ndarray, n: int) -> np.ndarray:
    """For each of the first n rows: do it and an earlier row dominate some space that no later row does?"""
    columns = np.full((3, 1, -(-len(F) // 64) * 64), np.inf)
    columns[:, 0, : len(F)] = F.T
    # For each objective and each of the n rows, one bit for every row that is no worse, in words of 64.
    bits = np.packbits(columns <= columns[:, 0, :n, None], axis=2)
    no_worse = bits.view(np.uint64).transpose(0, 2, 1).copy()
    # A third row covers all that a pair shares if, in each objective, it is no worse than either of the two.
    either = no_worse[:, :, :, None] | no_worse[:, :, None, :]
    covering = either[0] & either[1] & either[2]
    covering[0] &= _LATER[:n]
    return (_EARLIER[:n, :n] & (np.bitwise_or.reduce(covering) == 0)).any(axis=1)


def by_gap(F: np.ndarray, n_keep: int) -> np.ndarray:
    """More objectives: drop the point that another comes nearest to dominating.

    This is the shifted distance of Li, Yang and Liu (2014). It removes both the crowded and the lagging.
    """
    n = len(F)
    columns = np.ascontiguousarray(F.T, dtype=np.float32)
    height = max(1, BLOCK_SIZE // n)
    queue: list[tuple[float, int, int]] = []
    for first in range(0, n, height):
        rows = range(first, min(n, first + height))
        gaps = _squared_gaps(columns, rows)
        queue += zip(gaps.min(axis=1).tolist(), rows, gaps.argmin(axis=1).tolist(), strict=True)
    heapq.heapify(queue)
    gone = np.zeros(n, dtype=np.float32)  # infinite for a dropped point
    while len(queue) > n_keep:
        _, i, nearest = queue[0]
        if gone[nearest]:
            from_i = gone + (gaps[i] if height >= n else _squared_gaps(columns, range(i, i + 1))[0])
            nearest = int(from_i.argmin())
            heapq.heapreplace(queue, (float(from_i[nearest]), i, nearest))
        else:
            heapq.heappop(queue)
            gone[i] = np.inf
    return gone == 0


def _squared_gaps(columns: np.ndarray, rows: range) -> np.ndarray:
    """For each of these rows, how far every other point would have to move to be nowhere worse."""
    gaps = np.zeros((len(rows), columns.shape[1]), dtype=np.float32)
    worse, zeros = np.empty_like(gaps), gaps.copy()  # NumPy compares two arrays quicker than one with 0
    for column in columns:
        np.subtract(column, column[rows.start : rows.stop, None], out=worse)
        np.maximum(worse, zeros, out=worse)
        worse *= worse
        gaps += worse
    np.fill_diagonal(gaps[:, rows.start :], np.inf)
    return gaps
