"""One evaluation, and the best of many."""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from pymoo.core.individual import Individual

EQUALITY_TOLERANCE = Individual.default_config()["cv_eq"]["eps"]
# Points that may be on the front wait in a list at least this long before they are sorted out.
_LEAST_WAITING = 1000


class Shape(NamedTuple):
    """How many values of each kind an answer has."""

    objectives: int = 1
    constraints: int = 0
    equalities: int = 0

    def __str__(self) -> str:
        return f"{self.objectives} in f, {self.constraints} in g and {self.equalities} in h"


@dataclass(slots=True)
class Evaluation:
    """One call. Its number is its place in the order of proposal, which no worker's speed can change.

    `x` is the point as JSON text. A failed call has a message and no values.
    """

    number: int = 0
    x: str = ""
    status: str = "ok"
    f: tuple[float, ...] = ()
    g: tuple[float, ...] = ()
    h: tuple[float, ...] = ()
    extras: dict[str, Any] | None = None
    seconds: float = 0.0
    message: str | None = None
    run: int = 0

    @property
    def ok(self) -> bool:
        return self.status == "ok"

    @property
    def shape(self) -> Shape:
        return Shape(len(self.f), len(self.g), len(self.h))

    @property
    def cv(self) -> float:
        """The constraint violation, as pymoo reckons it."""
        excess = [*self.g, *(abs(value) - EQUALITY_TOLERANCE for value in self.h)]
        return sum((math.inf if math.isnan(value) else max(0.0, value) for value in excess), 0.0)


@dataclass
class Best:
    """The best evaluation, or with several objectives those that no other beats in all of them."""

    maximize: bool | tuple[bool, ...] = False
    _candidates: list[Evaluation] = field(default_factory=list)
    _cv: float = math.inf
    _n_sorted: int = 0

    def minimised(self, f: tuple[float, ...]) -> tuple[float, ...]:
        """The objective values with the sign that makes less better."""
        if isinstance(self.maximize, bool):
            return tuple(-value for value in f) if self.maximize else f
        return tuple(-value if turned else value for value, turned in zip(f, self.maximize, strict=True))

    def order(self, evaluation: Evaluation) -> tuple[Any, ...]:
        """Sorts the best first. Of equals, the one proposed first wins."""
        f = self.minimised(evaluation.f)
        return math.inf if math.inf in f else evaluation.cv, f, evaluation.number

    def add(self, evaluation: Evaluation) -> None:
        if not evaluation.ok or (cv := self.order(evaluation)[0]) > self._cv:
            return
        if cv < self._cv:
            self._candidates, self._cv, self._n_sorted = [], cv, 0
        self._candidates.append(evaluation)
        if len(self._candidates) > 2 * self._n_sorted + _LEAST_WAITING:
            self.rows()

    def rows(self) -> list[Evaluation]:
        """One evaluation, or the front in the order of the first objective. Infeasible ones make no front."""
        if len(self._candidates) > self._n_sorted:
            ordered = sorted(self._candidates, key=self.order)
            is_front = len(ordered[0].f) > 1 and self._cv == 0
            self._candidates = self._front(ordered) if is_front else ordered[:1]
            self._n_sorted = len(self._candidates)
        return list(self._candidates)

    def _front(self, ordered: list[Evaluation]) -> list[Evaluation]:
        F = np.array([self.minimised(evaluation.f) for evaluation in ordered])
        return [ordered[row] for row in front_rows(F)]


def front_rows(F: np.ndarray) -> list[int]:
    """The rows that no other beats in every objective. Of equal rows, the first."""
    from moocore import is_nondominated

    largest = np.finfo(float).max
    firsts = np.sort(np.unique(F, axis=0, return_index=True)[1])
    return firsts[is_nondominated(F[firsts].clip(-largest, largest))].tolist()
