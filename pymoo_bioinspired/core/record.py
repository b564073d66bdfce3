"""The best point ever evaluated."""

from typing import Protocol

from .batch import Batch


class Record(Protocol):
    """What a run has found, which pymoo shows as `opt`."""

    @property
    def best(self) -> Batch:
        """The rows of the result. Before anything was added, it raises AttributeError."""

    def add(self, batch: Batch) -> bool:
        """Take note of evaluated points, and say whether `best` may have changed."""


class BestPoint:
    """The record of a run with one objective. Of equal points, the first stays."""

    best: Batch

    def add(self, batch: Batch) -> bool:
        leader = batch.key.argmin()
        if hasattr(self, "best") and not batch.key[leader] < self.best.key[0]:
            return False
        self.best = batch.row(leader)
        return True
