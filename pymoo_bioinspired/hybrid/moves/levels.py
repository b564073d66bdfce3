"""Level search: change the discrete variables, and let the real ones descend before a change is judged."""

import copy

import numpy as np

from ...core.ranking import best_first
from ..points import Point, Points
from ..search import Search
from .descent import Descent
from .move import Move

# Of one round: the single changes that are tried, the points that combine them, and the changes that descend.
MOST_CHANGES, LONGEST_CHAIN, MOST_DESCENTS = 160, 40, 16


class Levels(Move):
    """Rounds of three stages. A gain at any stage begins a new round.

    1. Every single change: a level up or down, or another option of a choice.
    2. Combinations of those changes, predicted from their effects.
    3. A descent of the real variables, and then one after each single change.
    """

    def __init__(self, search: Search, start: Point) -> None:
        super().__init__(search, start)
        self._settled: Descent | None = None  # the last descent that ended at the best point
        self._waiting: list[Point] = []
        self._descent: Descent | None
        self._singles: Points | None
        self._begin_round()

    def _begin_round(self) -> None:
        self._origin = self.best
        self._descent = self._singles = None
        variables, places = _single_changes(self.search, self._origin.x)
        kept = self.search.rng.permutation(len(variables))[:MOST_CHANGES]
        self._variables, self._places, self.done = variables[kept], places[kept], not len(kept)
        self._next = self._origin.x[None].repeat(len(kept), 0)
        self._next[np.arange(len(kept)), self._variables] = self._places

    def propose(self) -> np.ndarray:
        self.name = "levels" if self._descent is None else "descent"
        return self._next.copy() if self._descent is None else self._descent.propose()

    def receive(self, points: Points) -> None:
        self._keep_best(points)
        if self._descent is not None:
            self._descent.receive(points)
            if self._descent.done:
                self._go_on()
            return
        if self._singles is None:
            self._singles = points
            effects = points.values - self._origin.values
            effects[np.abs(points.X - self._next).max(axis=1) > 1e-9] = np.inf  # it is another point by now
            self._next = _chain(self._origin, self._variables, self._places, effects)
            if len(self._next):
                return
        self._queue_descents()
        self._go_on()

    def _queue_descents(self) -> None:
        search, singles = self.search, self._singles
        if singles is None or not len(search.real) or search.beats(self.best, self._origin):
            self._waiting = []
        elif self._settled is None or self._settled.best is not self.best:
            self._waiting = [self.best]
        else:  # by f alone, since the descent will mend a violation
            order = best_first(singles.values[:, 0] if search.constrained else singles.key)
            self._waiting = [singles.point(row) for row in order[:MOST_DESCENTS][::-1]]

    def _go_on(self) -> None:
        best, last = self.best, self._descent
        began_at_best = last is not None and last.start is self._origin
        gained = self.search.beats(best, self._origin)
        if last is not None and (began_at_best or gained):
            self._settled, last.best = last, best
        if gained:
            self._begin_round()
            return
        if began_at_best:
            self._queue_descents()
        while self._waiting:
            start = self._waiting.pop()
            curvature = None if self._settled is None else copy.deepcopy(self._settled.curvature)
            self._origin = best if start is best else self._origin
            self._descent = Descent(self.search, start, None if start is best else best, curvature)
            if not self._descent.done:
                return
        self.done = True


def _single_changes(search: Search, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each change of x, as its variable and its new place."""
    variables, places = [], []
    for j in search.discrete.tolist():
        count = int(search.levels[j])
        own = min(int(x[j] * count), count - 1)
        others = range(count) if search.is_choice[j] else (own - 1, own + 1)
        new = [(level + 0.5) / count for level in others if level != own and 0 <= level < count]
        variables += [j] * len(new)
        places += new
    return np.array(variables, dtype=np.intp), np.array(places)


def _chain(origin: Point, variables: np.ndarray, places: np.ndarray, effects: np.ndarray) -> np.ndarray:
    """Points that would each be better than the last, if the changes' effects added up."""
    x, values = origin.x.copy(), origin.values.copy()
    chain: list[np.ndarray] = []
    # A last row, which changes nothing, lets a pair be a single change.
    effects = np.vstack((np.where(np.isfinite(effects), effects, 1e100), np.zeros(len(values))))
    variables, places = np.append(variables, -1), np.append(places, 0.0)
    while len(chain) < LONGEST_CHAIN and (changes := _best_changes(values, variables, effects)):
        for change in changes:
            if (variable := variables[change]) >= 0:
                effect = effects[change].copy()
                values += effect
                effects[variables == variable] -= effect
                effects[change] = -effect  # this row now takes the change back
                x[variable], places[change] = places[change], x[variable]
        chain.append(x.copy())
    return np.array(chain)


def _best_changes(values: np.ndarray, variables: np.ndarray, effects: np.ndarray) -> tuple[np.intp, ...]:
    """The change that is predicted to gain most, if any. Under constraints it is a pair, such as a swap."""
    if len(values) == 1:
        change = effects[:, 0].argmin()
        return (change,) if effects[change, 0] < 0 else ()
    violation = np.zeros((len(effects), len(effects)))
    for value, effect in zip(values[1:], effects.T[1:], strict=True):
        violation += np.maximum(value + effect + effect[:, None], 0)
    allowed, present = variables != variables[:, None], violation[-1, -1]
    least = min(violation[allowed].min(), present)
    f = np.where(allowed & (violation <= least), effects[:, 0] + effects[:, :1], np.inf)
    pair = np.unravel_index(f.argmin(), f.shape)
    return pair if f[pair] < 0 or least < present else ()
