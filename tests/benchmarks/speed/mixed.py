"""Time per evaluation on a mixed problem of ten variables, beside pymoo's MixedVariableGA."""

import argparse
from functools import partial

import numpy as np
from pymoo.core.mixed import MixedVariableGA
from pymoo.core.problem import Problem
from pymoo.core.variable import Binary, Choice, Integer, Real
from pymoo.optimize import minimize

from pymoo_bioinspired import Hybrid
from tests.benchmarks.speed import POP_SIZE, SIX, quickest, seconds_per_evaluation

PRICE = {"steel": 2.0, "brass": 0.0, "zinc": 5.0, "tin": 1.0, "lead": 3.0}
EVALUATIONS, ROUNDS = 5000, 3


class Mixed(Problem):
    """Reals, integers, two switches and two choices. With `n_real=0` it is all levels, and repeats abound."""

    def __init__(self, n_real):
        numbers = [Real(bounds=(-10, 10))] * n_real + [Integer(bounds=(-10, 10))] * (6 - n_real)
        kinds = [*numbers, Binary(), Binary(), Choice(options=list(PRICE)), Choice(options=list(PRICE))]
        super().__init__(vars=dict(zip("abcdefghij", kinds, strict=True)))

    def _evaluate(self, x, out, *args, **kwargs):
        out["F"] = np.array([self.cost(**point) for point in x])

    @staticmethod
    def cost(a, b, c, d, e, f, g, h, i, j):
        gaps = (a - 1) ** 2 + (b + 2) ** 2 + (c - 3) ** 2 + (d + 4) ** 2 + (e - 5) ** 2 + (f + 6) ** 2
        return gaps + g - h + PRICE[i] + PRICE[j]


def run(n_real, algorithm):
    return minimize(Mixed(n_real), algorithm, ("n_eval", EVALUATIONS), seed=1).algorithm.evaluator.n_eval


def main(arguments):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--reals", type=int, choices=range(7), default=3, help="of the ten variables")
    n_real = parser.parse_args(arguments).reals
    algorithms = {"MixedVariableGA": MixedVariableGA(POP_SIZE), "Hybrid": Hybrid()}
    for cls in SIX:
        algorithms[cls.__name__] = cls(POP_SIZE)
        algorithms[f"Invariant {cls.__name__}"] = cls(POP_SIZE, invariant=True)
    timers = {
        name: partial(seconds_per_evaluation, partial(run, n_real, one)) for name, one in algorithms.items()
    }
    seconds = quickest(timers, ROUNDS)
    print("| Algorithm | µs per evaluation | Share of MixedVariableGA |\n|---|---|---|")
    for name, spent in seconds.items():
        print(f"| {name} | {spent * 1e6:.1f} | 1/{seconds['MixedVariableGA'] / spent:.1f} |")
