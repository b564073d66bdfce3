"""Watching a run from the problem's side: its best point, its probes and the trace of its improvements."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from pymoo.core.problem import Problem

from ...core.ranking import order_key, violation
from ..planning.points import output_sizes
from ..planning.probes import PROBED_EVALUATIONS

# Of the improvements within one step of this ratio in evaluations, the trace keeps the last. So no target
# seems to be reached more than 1% late, and a trace of n evaluations has at most 100·ln(n) + 2 rows.
THINNING_RATIO = 1.01
_MAX_WAITING = 20_000


class Evaluation(NamedTuple):
    """A point as the objective got it, and its F, G and H side by side."""

    x: Any
    values: np.ndarray


class Tracker:
    """The problem's callback. It sees every evaluation of any algorithm, and counts the first `limit`.

    With several objectives, points are ordered by their violation alone, and the trace has NaN for f.

    Attributes:
        x: The best point, as the objective left it in out["X"] if it did.
        best: The evaluation that gave it.
        probes: The evaluations numbered in `PROBED_EVALUATIONS`.
        latest_feasible: With several objectives, the feasible X and F of the last batch that had any.
    """

    def __init__(self, problem: Problem, limit: float = math.inf) -> None:
        """Attach to `problem`, which must be a copy made for this run."""
        self.n_eval = 0
        self.x: Any = None
        self.best: Evaluation | None = None
        self.probes: list[Evaluation] = []
        self.latest_feasible: tuple[Any, np.ndarray] | None = None
        self._several = problem.n_obj > 1
        self._outputs = [name for name, size in output_sizes(problem).items() if size]
        self._limit = limit
        self._constraints = (problem.n_ieq_constr, problem.n_eq_constr) if problem.has_constraints() else None
        self._best: Any = None
        # Each batch that held an improvement, as the count before it and its keys, until it is thinned.
        self._waiting: list[tuple[int, np.ndarray]] = []
        self._n_waiting = 0
        self._counts, self._keys = np.empty(0), np.empty(0)
        self._users_callback: Callable[..., Any] | None = problem.callback
        problem.callback = self
        problem.do = partial(_do_on_a_copy, problem)

    def __deepcopy__(self, memo: dict[int, Any]) -> "Tracker":
        return self  # an algorithm that copies its problem is still watched

    def __call__(self, X: Any, out: dict[str, np.ndarray]) -> None:
        if self._users_callback is not None:
            self._users_callback(X, out)
        if self.n_eval >= self._limit or "F" not in out:
            return
        if isinstance(X, dict):  # a lone point, whose values pymoo has unwrapped
            X, out = [X], {name: np.asarray(value)[None] for name, value in out.items()}
        keys = out["F"].ravel()
        if self._several:
            keys = np.where((out["F"].reshape(len(X), -1) < np.inf).all(axis=1), 0.0, np.inf)
        if self._constraints:
            G, H = (
                out[name].reshape(len(keys), size) if size else np.empty((len(keys), 0))
                for name, size in zip("GH", self._constraints, strict=True)
            )
            keys = order_key(keys, violation(G, H))
        if self.n_eval + len(keys) > self._limit:
            keys = keys[: int(self._limit) - self.n_eval]
        # A NaN wins argmin and fails the comparison, so that its batch gets the closer look.
        if len(keys) and (self._best is None or not keys[keys.argmin()] >= self._best):
            self._look_closer(X, out, keys if self._constraints else order_key(keys))
        if self.n_eval < PROBED_EVALUATIONS[-1]:
            rows = (number - 1 - self.n_eval for number in PROBED_EVALUATIONS)
            self.probes += [self._evaluation(X, out, row) for row in rows if 0 <= row < len(keys)]
        if self._several and len(feasible := np.flatnonzero(keys == 0)):
            self.latest_feasible = [_own(X[row]) for row in feasible], out["F"].reshape(len(X), -1)[feasible]
        self.n_eval += len(keys)

    def trace(self) -> np.ndarray:
        """Rows of (evaluations, f, cv) for the best point so far, from the first evaluation to the last."""
        self._thin()
        counts, keys = self._counts, self._keys
        if len(counts) and counts[-1] < self.n_eval:
            counts, keys = np.append(counts, self.n_eval), np.append(keys, keys[-1])
        f, cv = keys, np.zeros(len(keys))
        if self._constraints:
            valueless = keys.real == np.inf
            f, cv = np.where(valueless, np.inf, keys.imag), np.where(valueless, keys.imag, keys.real)
        return np.column_stack((counts, np.where(f == 0, np.nan, f) if self._several else f, cv))

    def _evaluation(self, X: Any, out: dict[str, np.ndarray], row: int) -> Evaluation:
        values = [out[name].reshape(len(X), -1)[row] for name in self._outputs]
        return Evaluation(_own(X[row]), np.concatenate(values))

    def _look_closer(self, X: Any, out: dict[str, np.ndarray], keys: np.ndarray) -> None:
        leader = int(keys.argmin())
        if self._best is None or keys[leader] < self._best:
            self._best, self.best = keys[leader], self._evaluation(X, out, leader)
            self.x = _own(out["X"].reshape(np.shape(X))[leader]) if "X" in out else self.best.x
            self._waiting.append((self.n_eval, keys))
            self._n_waiting += len(keys)
            if self._n_waiting > _MAX_WAITING:
                self._thin()

    def _thin(self) -> None:
        if not self._waiting:
            return
        starts, batches = zip(*self._waiting, strict=True)
        sizes = np.array([len(batch) for batch in batches])
        numbers = np.arange(1, sizes.sum() + 1) + np.repeat(starts - (sizes.cumsum() - sizes), sizes)
        counts = np.concatenate((self._counts, numbers))
        keys = np.minimum.accumulate(np.concatenate((self._keys, *batches)))
        improved = np.append(True, keys[1:] < keys[:-1])
        counts, keys = counts[improved], keys[improved]
        steps = np.floor(np.log(counts) / math.log(THINNING_RATIO))
        last_of_step = np.append(steps[1:] > steps[:-1], True)
        self._counts, self._keys = counts[last_of_step], keys[last_of_step]
        self._waiting, self._n_waiting = [], 0


def _do_on_a_copy(problem: Problem, X: np.ndarray, *args: Any, **kwargs: Any) -> Any:
    # An objective that changes its argument, as in `x -= shift`, must not change the recorded point.
    copied = X.copy()
    if not isinstance(X, dict) and len(X) and isinstance(X[0], dict):
        copied[:] = list(map(dict, X))
    return type(problem).do(problem, copied, *args, **kwargs)


def _own(point: Any) -> Any:
    return dict(point) if isinstance(point, dict) else np.array(point, dtype=float)
