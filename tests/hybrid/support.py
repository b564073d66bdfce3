"""Small problems, and a way to run one move by itself."""

import numpy as np
from pymoo.core.problem import Problem
from pymoo.optimize import minimize

from pymoo_bioinspired import Hybrid
from pymoo_bioinspired.hybrid.schedule import Schedule

ROTATION = np.linalg.qr(np.random.default_rng(0).standard_normal((10, 10)))[0]
STIFFNESS = np.logspace(0, 4, 10)


def sphere(X):
    return ((X - 1) ** 2).sum(axis=-1)


def ellipsoid(X):
    return ((X - 1) @ ROTATION) ** 2 @ STIFFNESS


def rosenbrock(X):
    return (100 * (X[..., 1:] - X[..., :-1] ** 2) ** 2 + (1 - X[..., :-1]) ** 2).sum(axis=-1)


def rastrigin(X):
    return ((X - 1) ** 2 + 10 - 10 * np.cos(2 * np.pi * (X - 1))).sum(axis=-1)


class Formula(Problem):
    """A problem from functions of rows. It keeps every batch that it was given."""

    def __init__(self, f, n_var=10, xl=-5, xu=5, g=(), h=(), **settings):
        super().__init__(n_var=n_var, xl=xl, xu=xu, n_ieq_constr=len(g), n_eq_constr=len(h), **settings)
        self.f, self.g, self.h, self.batches = f, g, h, []

    def _evaluate(self, x, out, *args, **kwargs):
        self.batches.append(x.copy())
        out["F"] = self.f(x)
        for name, functions in (("G", self.g), ("H", self.h)):
            if functions:
                out[name] = np.column_stack([function(x) for function in functions])


def solved(problem, evaluations, seed=1, **options):
    return minimize(problem, Hybrid(**options), ("n_eval", evaluations), seed=seed)


class OneMove(Schedule):
    def __init__(self, search, make):
        super().__init__(search)
        self.move, self._allowance = make(search), np.inf


def alone(make, problem, most=20_000, seed=1, target=-np.inf, **options):
    """Run the move `make(search)` after the start, until it is done. Returns the move and the result."""
    algorithm = Hybrid(**options)
    algorithm._new_schedule = lambda search, afresh: OneMove(search, make)
    algorithm.setup(problem, termination=("n_eval", most), seed=seed)
    algorithm.next()
    move = algorithm._schedule.move
    while algorithm.has_next() and not move.done and not algorithm._schedule.search.best.f < target:
        algorithm.next()
    return move, algorithm.result()
