"""The algorithm under test, and the problem that watches it."""

import copy
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from pymoo.core.algorithm import Algorithm
from pymoo.core.problem import Problem
from pymoo.core.result import Result
from pymoo.optimize import minimize

Function = Callable[[np.ndarray], np.ndarray]

# A run of a few generations that asks for more batches than this is taken never to end.
MOST_BATCHES = 20_000


class Broken(Exception):
    """What was seen in place of the promised behaviour."""


def require(holds: Any, otherwise: str) -> None:
    if not holds:
        raise Broken(otherwise)


def bowl(X: np.ndarray) -> np.ndarray:
    """A sphere with its optimum off the centre and off the diagonal."""
    return ((X - np.linspace(1, 2, X.shape[1])) ** 2).sum(axis=1)


def right_of_two(X: np.ndarray) -> np.ndarray:
    """A constraint that the bowl's optimum breaks."""
    return 2 - X[:, 0]


class Witness(Problem):
    """Keeps every point that it is given. Several objectives are copies of one, so that one point is best."""

    def __init__(self, f: Function, g: Function | None, **options: Any) -> None:
        super().__init__(n_ieq_constr=int(g is not None), **options)
        self.f, self.g = f, g
        self.batches: list[np.ndarray] = []

    @property
    def seen(self) -> np.ndarray:
        return np.concatenate(self.batches) if self.batches else np.empty((0, self.n_var))

    def _evaluate(self, x: np.ndarray, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        require(len(self.batches) < MOST_BATCHES, f"the run had not ended after {MOST_BATCHES:,} batches")
        self.batches.append(x.copy())
        out["F"] = np.repeat(self.f(x)[:, None], self.n_obj, axis=1)
        if self.g is not None:
            out["G"] = self.g(x)


class Subject:
    """Makes fresh copies of one algorithm, and problems that suit it."""

    def __init__(self, algorithm: Algorithm) -> None:
        self.algorithm = algorithm
        self.n_obj = 2 if getattr(algorithm, "_several_objectives", False) else 1

    @cached_property
    def first_size(self) -> int:
        return len(self.set_up(self.problem(), 10**6).ask())

    @cached_property
    def budget(self) -> int:
        """Enough for some generations. It ends inside one."""
        return max(200, 5 * self.first_size) + 3

    def problem(self, f: Function = bowl, g: Function | None = None, **options: Any) -> Witness:
        box = {} if "vars" in options else {"n_var": 3, "xl": -5.0, "xu": 5.0}
        return Witness(f, g, **{"n_obj": self.n_obj, **box, **options})

    def fresh(self, **attributes: Any) -> Any:
        algorithm = copy.deepcopy(self.algorithm)
        vars(algorithm).update(attributes)
        return algorithm

    def set_up(self, problem: Problem, n_eval: int | None = None) -> Any:
        return self.fresh().setup(problem, termination=("n_eval", n_eval or self.budget), seed=1)

    def run(self, problem: Problem, termination: Any = None, algorithm: Any = None, **options: Any) -> Result:
        algorithm, termination = algorithm or self.fresh(), termination or ("n_eval", self.budget)
        return minimize(problem, algorithm, termination, copy_algorithm=False, **{"seed": 1, **options})


def require_best(result: Result, values: np.ndarray) -> None:
    """The result must have the least of these values."""
    require(result.F is not None, "the result is empty")
    found = np.ravel(result.F)[0]
    require(found == values.min(), f"the result has f = {found}, where the best point had {values.min()}")


def require_same_points(first: Witness, second: Witness, routes: str) -> None:
    require(np.array_equal(first.seen, second.seen), f"{routes} evaluated different points")
