"""What each move cost and gained."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

# The list of improvements is thinned when it passes this length.
MOST_IMPROVEMENTS = 1000


@dataclass
class MoveTotals:
    """One move's part in a run.

    Attributes:
        evaluations: The evaluations that it spent.
        improvements: Its batches that held a new best point.
        gain: By how much it lowered the best feasible f.
        violation_gain: By how much it lowered the least violation, before any point was feasible.
    """

    evaluations: int = 0
    improvements: int = 0
    gain: float = 0.0
    violation_gain: float = 0.0


class Improvement(NamedTuple):
    """A new best point: the evaluations spent by the end of its batch, its move, its f and its violation."""

    n_eval: int
    move: str
    f: float
    cv: float


class Account:
    """The totals of each move, and a list of the improvements whose length is bounded."""

    def __init__(self) -> None:
        self._totals: dict[str, MoveTotals] = {}
        self._improvements: list[Improvement] = []
        self._n_eval = 0

    def totals(self) -> dict[str, MoveTotals]:
        return {move: replace(totals) for move, totals in self._totals.items()}

    def improvements(self) -> list[Improvement]:
        return list(self._improvements)

    def spend(self, move: str, n_eval: int) -> None:
        """Charge the move with the evaluations since the last entry."""
        if move not in self._totals:
            self._totals[move] = MoveTotals()
        self._totals[move].evaluations += n_eval - self._n_eval
        self._n_eval = n_eval

    def improve(self, move: str, f: float, cv: float) -> None:
        """Credit the move that was last charged with a new best point."""
        totals = self._totals[move]
        totals.improvements += 1
        if self._improvements:
            last = self._improvements[-1]
            if last.cv == cv == 0 and 0 < last.f - f < math.inf:
                totals.gain += last.f - f
            elif 0 < last.cv - cv < math.inf:
                totals.violation_gain += last.cv - cv
        self._improvements.append(Improvement(self._n_eval, move, f, cv))
        if len(self._improvements) > MOST_IMPROVEMENTS:
            self._thin()

    def _thin(self) -> None:
        """Keep the last entry of each of some stretches that are equally long on a log scale."""
        per_log = (MOST_IMPROVEMENTS // 2) / math.log(self._n_eval + 2)
        stretches = {int(per_log * math.log(entry.n_eval + 1)): entry for entry in self._improvements[1:]}
        self._improvements[1:] = stretches.values()
