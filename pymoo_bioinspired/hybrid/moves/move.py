"""What a move is."""

import numpy as np

from ..points import Point, Points
from ..search import Search


class Move:
    """A search that proposes a batch and takes it back, until it is done.

    Its state is plain attributes, so that a run can be pickled between any two batches.

    Attributes:
        name: What the account of a run calls it.
        done: Whether it has nothing more to propose.
        best: The best point that it has seen. One without a start has none until its first batch.
    """

    name: str

    def __init__(self, search: Search, start: Point | None = None) -> None:
        self.search, self.done = search, False
        self.best: Point = start  # type: ignore[assignment]

    def propose(self) -> np.ndarray:
        """At least one point of the unit box. If they are never evaluated, it may be asked again."""
        raise NotImplementedError

    def receive(self, points: Points) -> None:
        """Take back the proposed points, in their order. A repair may have moved them."""
        raise NotImplementedError

    def asks_for_descent(self) -> bool:
        """Whether a descent from the best point is due before this move goes on."""
        return False

    def _keep_best(self, points: Points) -> None:
        row = points.key.argmin()
        if self.best is None or points.key[row] < self.best.key:
            self.best = points.point(row)
