"""Hybrid's cost an evaluation beside pymoo's DE, and how its time and memory grow with the variables."""

import argparse
import tracemalloc
from functools import partial

import numpy as np
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.core.problem import Problem
from pymoo.optimize import minimize

from pymoo_bioinspired import Hybrid

from . import quickest, seconds_per_evaluation, sphere


def rosenbrock(X):
    Z = X / 20
    return (100 * (Z[:, 1:] - Z[:, :-1] ** 2) ** 2 + (1 - Z[:, :-1]) ** 2).sum(axis=1)


def rastrigin(X):
    Z = (X - 30) / 20
    return (Z * Z + 10 - 10 * np.cos(2 * np.pi * Z)).sum(axis=1)


class Cheap(Problem):
    def __init__(self, function, n_var):
        super().__init__(n_var=n_var, xl=-100, xu=100)
        self.function = function

    def _evaluate(self, x, out, *args, **kwargs):
        out["F"] = self.function(x)


def run(make, function, n_var, evaluations):
    result = minimize(Cheap(function, n_var), make(), ("n_eval", evaluations), seed=1)
    return result.algorithm.evaluator.n_eval


def timer(*arguments):
    return partial(seconds_per_evaluation, partial(run, *arguments))


def beside_de(rounds):
    """The moves that run depend on the function, and so does the cost."""
    print("| Function | D | Hybrid, µs | DE, µs | Ratio |\n|---|---|---|---|---|")
    for function in (sphere, rosenbrock, rastrigin):
        for n_var in (10, 30):
            timers = {
                "ours": timer(Hybrid, function, n_var, 2000 * n_var),
                "DE": timer(DE, function, n_var, 4000),
            }
            ours, theirs = (1e6 * seconds for seconds in quickest(timers, rounds).values())
            print(
                f"| {function.__name__} | {n_var} | {ours:.1f} | {theirs:.1f} | {ours / theirs:.2f} |",
                flush=True,
            )


def growth():
    print("\n| D | Evaluations | µs an evaluation | Peak memory, MB |\n|---|---|---|---|")
    for n_var in (200, 2000):
        for evaluations in (20_000, 200_000):
            seconds = timer(Hybrid, sphere, n_var, evaluations)()
            tracemalloc.start()
            run(Hybrid, sphere, n_var, evaluations)
            peak = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
            print(f"| {n_var} | {evaluations:,} | {1e6 * seconds:.1f} | {peak / 1e6:.1f} |", flush=True)


def main(arguments):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--no-growth", action="store_true")
    options = parser.parse_args(arguments)
    beside_de(options.rounds)
    if not options.no_growth:
        growth()
