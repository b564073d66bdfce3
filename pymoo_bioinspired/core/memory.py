"""The values of the points that were paid for, in a bounded space."""

from __future__ import annotations

import hashlib
from functools import cache
from itertools import islice
from typing import Any

import numpy as np

from .batch import Batch
from .space import Space

# The memory has two halves of this many bytes. When the newer is full, the older is forgotten.
HALF_BYTES = 100_000_000
# What Python spends on an entry beside its contents, and on one extra output of the objective.
_ENTRY_BYTES, _EXTRA_BYTES = 200, 300
_LONGEST_KEY = 128

# A point's numbers (key, F, G, ...) as bytes, its extra outputs, and the codes of any out["X"].
Entry = tuple[bytes, Any, Any]


def keys_of(codes: np.ndarray) -> list[bytes]:
    """For each row, bytes that are equal only for equal rows."""
    rows = np.add(codes, 0.0, dtype=float, order="C")  # the sum turns -0.0 into 0.0
    keys = rows.view(_bytes_of(8 * rows.shape[1])).ravel().tolist()
    if 8 * rows.shape[1] > _LONGEST_KEY:
        return [hashlib.sha256(key).digest() for key in keys]
    return keys


class Memory:
    """Maps the key of a point to its values.

    Entries are only ever added. So the snapshots of a history share them, and each holds just a count.
    """

    def __init__(self) -> None:
        self._newer: dict[bytes, Entry] = {}
        self._older: dict[bytes, Entry] = {}
        self._n_newer = self._bytes = 0
        self._layout = np.dtype([])

    def __len__(self) -> int:
        return self._n_newer + len(self._older)

    def __deepcopy__(self, memo: dict[int, Any]) -> Memory:
        twin = Memory()
        vars(twin).update(vars(self))
        return twin

    def find(self, keys: list[bytes]) -> list[Entry | None]:
        newer, older = self._own_entries(), self._older
        return [newer.get(key) or older.get(key) for key in keys]

    def entries(self, keys: list[bytes], batch: Batch, *, moved: bool = False) -> list[Entry]:
        """Evaluated rows as the entries of these keys. With `moved`, a row may lie at another point."""
        columns = {name: column for name, column in batch.columns.items() if name in ("F", "G", "H", "cv")}
        columns["key"] = batch.key
        if not self._layout.names:
            self._layout = np.dtype([(name, c.dtype, c.shape[1:]) for name, c in columns.items()])
        rows = np.empty(len(keys), self._layout)
        for name, column in columns.items():
            rows[name] = column
        codes: list[Any] = [None] * len(keys)
        for row, key in enumerate(keys_of(batch.codes)) if moved else ():
            codes[row] = None if key == keys[row] else batch.codes[row].copy()
        extras = batch.columns.get("extras", [None] * len(keys))
        return list(zip(rows.view(_bytes_of(rows.itemsize)).tolist(), extras, codes, strict=True))

    def add(self, keys: list[bytes], entries: list[Entry]) -> None:
        newer, older = self._own_entries(), self._older
        size = _ENTRY_BYTES + len(keys[0]) + self._layout.itemsize
        for key, entry in zip(keys, entries, strict=True):
            if key not in newer and key not in older:
                newer[key] = entry
                self._bytes += size if entry[1] is entry[2] is None else size + _weight(*entry[1:])
        if self._bytes > HALF_BYTES:
            self._older, self._newer, self._bytes = newer, {}, 0
        self._n_newer = len(self._newer)

    def recall(self, entries: list[Any], batch: Batch, space: Space) -> Batch:
        """The batch, with the values of these entries."""
        numbers, extras, codes = zip(*entries, strict=True)
        batch = Batch(
            batch.X, columns={"codes": batch.codes} if space.keeps_codes else {}, coding=batch.coding
        )
        if moved := [row for row, other in enumerate(codes) if other is not None]:
            batch = batch.take(np.arange(len(batch)))  # the algorithm may still hold the array
            elsewhere = space.at(np.array([codes[row] for row in moved]))
            batch.put(np.array(moved), elsewhere, np.arange(len(moved)))
        rows = np.frombuffer(b"".join(numbers), self._layout)
        batch.columns.update({name: rows[name].copy() for name in self._layout.names or ()})
        batch.key = batch.columns.pop("key")
        if any(extras):
            batch.columns["extras"] = np.fromiter(extras, object, len(extras))
        return batch

    def points(self, n_var: int) -> tuple[np.ndarray, list[Entry]]:
        """The codes and entries of the evaluated points; none if the keys are too long to be kept whole."""
        held = self._older | self._own_entries() if 8 * n_var <= _LONGEST_KEY else {}
        held = {key: entry for key, entry in held.items() if entry[2] is None}
        return np.frombuffer(b"".join(held)).reshape(-1, n_var), list(held.values())

    def _own_entries(self) -> dict[bytes, Entry]:
        if len(self._newer) != self._n_newer:  # another copy has gone on since
            self._newer = dict(islice(self._newer.items(), self._n_newer))
        return self._newer


def _weight(extras: dict[str, Any] | None, codes: np.ndarray | None) -> int:
    held = [*(extras or {}).values(), *([] if codes is None else [codes])]
    return sum(_EXTRA_BYTES + getattr(value, "nbytes", 0) for value in held)


@cache
def _bytes_of(size: int) -> np.dtype:
    return np.dtype((np.void, size))
