"""No point is paid for twice: a repeat takes its known value, and too many repeats are stirred."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.random import Generator

from .batch import Batch
from .memory import Memory, keys_of
from .space import Space
from .stirring import Leaders, in_turn, nudge

# A repeat is nudged this often, further each time, before an unseen point is sought anywhere.
_NUDGES = 12
# That search goes in blocks. It gives up after so many, unless the space is small enough to go through.
_BLOCK, _RANDOM_BLOCKS, _SMALL_SPACE = 256, 40, 100_000

Place = Callable[[Batch], Batch]


class ExhaustedWarning(UserWarning):
    """A run ended before its termination, since no point was left to evaluate."""


class Repeats:
    """Sifts the new rows out of each proposed batch, and completes the batch once they have values.

    Attributes:
        exhausted: Why no new point is left, or "" while there is one.
        problem_moves_points: Whether the objective was seen to hand back other points in out["X"].
    """

    def __init__(self, space: Space) -> None:
        self.space, self.exhausted, self.problem_moves_points = space, "", False
        self.memory = Memory()
        self._leaders = Leaders(space) if space.settles_switches else None
        self._surplus = 0  # how far the known proposals are ahead of the new ones
        self._n_gone_through = 0
        self._is_open = False

    def sift(self, batch: Batch, place: Place, rng: Generator, patience: int, multiple: int) -> Batch | None:
        """The rows that must be paid for, or None. `place` gives positions their points, after any repair."""
        self._batch, self._is_open = batch, True
        self._look_up()
        n_new, n_known = len(self._new), len(self._keys) - len(self._new)
        self._surplus = max(0, self._surplus + n_known - n_new)
        n_stirred = n_known if self._surplus > patience else min(n_known, -n_new % multiple)
        if n_stirred and not self.exhausted:
            self._surplus = min(self._surplus, max(0, patience - n_stirred))
            self._batch = batch = batch.take(np.arange(len(batch)))  # the algorithm may still hold the array
            self._stir(np.delete(np.arange(len(batch)), list(self._new.values()))[:n_stirred], place, rng)
            self._look_up()
        if len(self._new) == len(self._keys):
            return batch
        return batch.take(np.array(list(self._new.values()))) if self._new else None

    def remember(self, paid: Batch) -> None:
        keys = keys_of(paid.codes)
        self._latest = keys, self.memory.entries(keys, paid)
        self.memory.add(*self._latest)
        if self._leaders is not None:
            self._leaders.add(paid)
        self._check_count()

    def known_in(self, space: Space) -> Batch | None:
        """The remembered points that another space over the same variables holds too, with their values."""
        codes, entries = self.memory.points(len(space.levels))
        codes = space.coding.translate(codes, self.space.coding)
        rows = (~np.isnan(codes).any(axis=1)).nonzero()[0]
        if not len(rows):
            return None
        return self.memory.recall([entries[row] for row in rows], space.at(codes[rows]), space)

    def complete(self, paid: Batch | None) -> Batch:
        """The batch that was last sifted, with the values of its new rows and of its repeats."""
        was_sifted, self._is_open = self._is_open, False
        if paid is None:
            return self.memory.recall(self._entries, self._batch, self.space)
        if not was_sifted:
            return paid
        proposed, (keys, entries) = list(self._new), self._latest
        if keys != proposed:  # they came back in parts, or at other points
            entries = self.memory.entries(proposed, paid, moved=True)
            if self.problem_moves_points:
                self.memory.add(proposed, entries)
                self._check_count()
        if len(proposed) == len(self._keys):
            return paid
        new = dict(zip(proposed, entries, strict=True))
        whole = [entry or new[key] for key, entry in zip(self._keys, self._entries, strict=True)]
        return self.memory.recall(whole, self._batch, self.space)

    def _look_up(self) -> None:
        self._keys = keys_of(self._batch.codes)
        self._entries = self.memory.find(self._keys)
        self._new: dict[bytes, int] = {}  # the first row at each new point
        for row, entry in enumerate(self._entries):
            if not entry:
                self._new.setdefault(self._keys[row], row)

    def _check_count(self) -> None:
        if len(self.memory) >= self.space.size:
            self.exhausted = f"every point of the space, {self.space.size:,} in all, has been evaluated"

    def _stir(self, rows: np.ndarray, place: Place, rng: Generator) -> None:
        """Move these rows to unseen points, as near as may be."""
        n_unseen = self.space.size - len(self.memory) - len(self._new)
        rows = rows[: int(min(len(rows), n_unseen))]
        X = self._batch.X.take(rows, 0)
        for attempt in range(_NUDGES):
            if not len(rows) or self.space.fixed.all():
                return
            if attempt or self._leaders is None:
                nudge(X, self.space, rng)
            else:
                self._leaders.lend(X, rng)
            trials = place(Batch(X.copy()))
            unseen = self._claim(trials, len(rows))
            self._batch.put(rows[unseen], trials, unseen)
            stay = np.ones(len(rows), dtype=bool)
            stay[unseen] = False
            rows, X = rows[stay], X[stay]
        for trials in self._anywhere(place, rng) if len(rows) else ():
            unseen = self._claim(trials, len(rows))
            self._batch.put(rows[: len(unseen)], trials, unseen)
            if not len(rows := rows[len(unseen) :]):
                return
        if not self._new:
            self.exhausted = "no point was found that the repair allows and that had not been evaluated"

    def _claim(self, trials: Batch, most: int) -> np.ndarray:
        """The first rows that are neither in the memory nor in the batch already."""
        keys = keys_of(trials.codes)
        claimed: list[int] = []
        for row, entry in enumerate(self.memory.find(keys)):
            if not entry and keys[row] not in self._new and len(claimed) < most:
                self._new[keys[row]] = row
                claimed.append(row)
        return np.array(claimed, dtype=np.intp)

    def _anywhere(self, place: Place, rng: Generator) -> Iterator[Batch]:
        """Random points; in a small space, then all points from the first block that is not wholly known."""
        is_small = self.space.size <= max(_SMALL_SPACE, 10 * len(self.memory))
        for _ in range(1 if is_small else _RANDOM_BLOCKS):
            yield place(Batch(self.space.search_box.sample(rng, _BLOCK)))
        for first in range(self._n_gone_through, int(self.space.size), _BLOCK) if is_small else ():
            block = place(in_turn(self.space, first, _BLOCK))
            if first == self._n_gone_through and all(self.memory.find(keys_of(block.codes))):
                self._n_gone_through += _BLOCK
            else:
                yield block
