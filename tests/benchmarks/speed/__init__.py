"""Time per evaluation: python -m tests.benchmarks.speed [SECTION] [its options]

Each module here whose name has no leading underscore is a section, with a function `main(arguments)`. This
file holds what they share. Times are processor time with one BLAS thread. The rivals take turns over several
rounds, and each figure is the quickest round, since a busy spell of the machine can only add time.
"""

import time

import numpy as np
from pymoo.core.problem import Problem
from pymoo.optimize import minimize

from pymoo_bioinspired import AOA, BWO, FDO, IAOA, IBWO, IFDO

SIX = (FDO, IFDO, AOA, IAOA, BWO, IBWO)
N_VAR, POP_SIZE, ROUNDS = 30, 50, 15
# pymoo's own algorithms and mealpy's get a tenth of this, which is enough to time them.
EVALUATIONS = 50_000


def sphere(X):
    Z = X - 30
    return np.einsum("ij,ij->i", Z, Z)


class Sphere(Problem):
    def __init__(self, n_var=N_VAR):
        super().__init__(n_var=n_var, xl=-100, xu=100)

    def _evaluate(self, x, out, *args, **kwargs):
        out["F"] = sphere(x)


def seconds_per_evaluation(run):
    start = time.process_time()
    evaluations = run()
    return (time.process_time() - start) / evaluations


def through_minimize(algorithm, termination, n_var=N_VAR, **options):
    return minimize(Sphere(n_var), algorithm, termination, seed=1, **options).algorithm.evaluator.n_eval


def quickest(timers, rounds=ROUNDS):
    """The least result of each of a dict of timers, which take turns."""
    results = np.array([[timer() for timer in timers.values()] for _ in range(rounds)])
    return dict(zip(timers, results.min(axis=0), strict=True))
