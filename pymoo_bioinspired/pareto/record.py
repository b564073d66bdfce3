"""The front that a run has found, which pymoo shows as `opt`."""

from functools import reduce

from ..core.batch import Batch
from .survival import first_front, survivors


class FrontRecord:
    """The first front of the points that survive. It is worked out only when somebody looks at it.

    Args:
        size: The most points that it holds.
    """

    def __init__(self, size: int) -> None:
        self.size = size
        self._parts: list[Batch] = []  # the newest last
        self._best: Batch | None = None

    @property
    def best(self) -> Batch:
        if not self._parts:
            raise AttributeError("nothing has been evaluated")
        if self._best is None:
            kept = self._survivors()
            self._best = kept.take(first_front(kept))
        return self._best

    def add(self, batch: Batch) -> bool:
        # A batch of its own keeps the true keys where ε-constraint handling gives the search others.
        self._parts.append(Batch(batch.X, batch.key, dict(batch.columns), batch.coding))
        self._best = None
        return True

    def settle(self, before: Batch | None, after: Batch) -> None:
        """Cut down what was added, as the members have just been from `before` to `after`.

        The search's own choice saves the work, unless a user has changed the members or their order.
        """
        in_step = before is not None and self._parts and self._parts[0].key is before.key
        kept = after if in_step or before is None else self._survivors()
        self._parts.clear()
        self.add(kept)

    def _survivors(self) -> Batch:
        everyone = reduce(Batch.join, self._parts)
        return everyone.take(survivors(everyone, self.size)[0]) if len(everyone) > self.size else everyone
