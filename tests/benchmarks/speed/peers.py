"""The six beside other libraries' optimisers, on the same shifted sphere."""

import argparse
import importlib.util
import subprocess
from functools import partial
from pathlib import Path

import numpy as np
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.algorithms.soo.nonconvex.pso import PSO
from scipy.optimize import differential_evolution

from tests.benchmarks.speed import (
    EVALUATIONS,
    N_VAR,
    POP_SIZE,
    ROUNDS,
    SIX,
    Sphere,
    quickest,
    seconds_per_evaluation,
    sphere,
    through_minimize,
)


def evaluate_alone():
    problem, X = Sphere(), np.random.default_rng(1).uniform(-100, 100, (POP_SIZE, N_VAR))
    return sum(len(problem.evaluate(X)) for _ in range(EVALUATIONS // POP_SIZE))


def scipy_de():
    start = np.random.default_rng(1).uniform(-100, 100, (POP_SIZE, N_VAR))
    options = {
        "init": start,
        "tol": 0,
        "polish": False,
        "vectorized": True,
        "updating": "deferred",
        "seed": 1,
    }
    result = differential_evolution(
        lambda X: sphere(X.T), [(-100, 100)] * N_VAR, maxiter=EVALUATIONS // POP_SIZE // 2, **options
    )
    return (result.nit + 1) * POP_SIZE


class PygmoSphere:
    def fitness(self, x):
        z = x - 30
        return [z @ z]

    def get_bounds(self):
        return [-100] * N_VAR, [100] * N_VAR


def pygmo_de():
    import pygmo

    de = pygmo.algorithm(pygmo.de(gen=EVALUATIONS // POP_SIZE, ftol=0, xtol=0, seed=1))
    return de.evolve(pygmo.population(PygmoSphere(), POP_SIZE, seed=1)).problem.get_fevals()


def mealpy(python, name):
    sizes = map(str, (N_VAR, POP_SIZE, EVALUATIONS // POP_SIZE // 10))
    command = [python, Path(__file__).with_name("_mealpy_peer.py"), name, *sizes]
    return float(subprocess.run(command, capture_output=True, text=True, check=True).stdout)


def read_opt(algorithm):
    return algorithm.opt[0].F[0]


def side_by_side(mealpy_python, rounds):
    runs = {"`Problem.evaluate` alone": evaluate_alone}
    for cls in SIX:
        ours = partial(through_minimize, termination=("n_eval", EVALUATIONS))
        runs[cls.__name__] = partial(ours, cls(POP_SIZE))
        runs[f"{cls.__name__}, reading `opt`"] = partial(ours, cls(POP_SIZE), callback=read_opt)
        runs[f"{cls.__name__}, invariant"] = partial(ours, cls(POP_SIZE, invariant=True))
    if importlib.util.find_spec("pygmo"):
        runs["pygmo DE (C++)"] = pygmo_de
    runs["SciPy DE (vectorised)"] = scipy_de
    for cls in (DE, GA, PSO):
        runs[f"pymoo {cls.__name__}"] = partial(
            through_minimize, cls(POP_SIZE), ("n_eval", EVALUATIONS // 10)
        )
    timers = {name: partial(seconds_per_evaluation, run) for name, run in runs.items()}
    if mealpy_python:
        timers |= {f"mealpy {name}": partial(mealpy, mealpy_python, name) for name in ("FDO", "Archimedes")}

    seconds = quickest(timers, rounds)
    print("| Optimiser | µs per evaluation | Times less than pymoo's DE |\n|---|---|---|")
    for name, value in seconds.items():
        print(f"| {name} | {value * 1e6:.2f} | {seconds['pymoo DE'] / value:.1f} |")


def main(arguments):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mealpy", metavar="PYTHON", help="the Python of a venv that has mealpy")
    parser.add_argument("--rounds", type=int, default=ROUNDS)
    options = parser.parse_args(arguments)
    side_by_side(options.mealpy, options.rounds)
