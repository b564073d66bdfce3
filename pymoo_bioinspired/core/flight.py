"""The batch in flight: proposed, but not yet wholly evaluated."""

import math

import numpy as np

from .batch import Batch


class Flight:
    """Hands a batch out in parts that fit the budget, and gives it back whole.

    Attributes:
        waiting: The rows without values; None if no batch is in flight.
        answered: The rows with values so far.
    """

    def __init__(self) -> None:
        self.waiting: Batch | None = None
        self.answered: Batch | None = None

    def open(self, waiting: Batch) -> None:
        self.waiting, self.answered = waiting, None

    def part(self, room: float) -> Batch:
        """The rows to evaluate next. A user who asks on when there is no room gets them all."""
        waiting = self.waiting
        assert waiting is not None
        if 0 < room <= len(waiting.X) - 1 and not waiting.evaluated:
            return waiting.take(np.arange(math.ceil(room)))
        return waiting

    def answer(self, part: Batch) -> Batch | None:
        """Take back the last part, evaluated. The whole batch is returned once no row is waiting."""
        waiting = self.waiting
        assert waiting is not None
        so_far = part if self.answered is None else self.answered.join(part)
        if len(part.X) < len(waiting.X):
            self.waiting, self.answered = waiting.take(np.arange(len(part), len(waiting))), so_far
            return None
        self.waiting = self.answered = None
        return so_far
