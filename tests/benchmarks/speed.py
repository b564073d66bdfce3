"""Time per evaluation, side by side: python -m tests.benchmarks.speed [--mealpy PYTHON] [--scaling]

Every optimiser minimises the same shifted sphere. Times are the process's CPU time with one BLAS thread. The
optimisers take turns over several rounds, and each figure is the quickest round, since a busy spell of the
machine can only add time.
"""

import argparse
import importlib.util
import subprocess
import time
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.algorithms.soo.nonconvex.pso import PSO
from pymoo.core.problem import Problem
from pymoo.optimize import minimize
from scipy.optimize import differential_evolution
from threadpoolctl import threadpool_limits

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
    command = [python, Path(__file__).with_name("mealpy_peer.py"), name, *sizes]
    return float(subprocess.run(command, capture_output=True, text=True, check=True).stdout)


def read_opt(algorithm):
    return algorithm.opt[0].F[0]


def side_by_side(mealpy_python):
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

    rounds = np.array([[timer() for timer in timers.values()] for _ in range(ROUNDS)])
    seconds = dict(zip(timers, rounds.min(axis=0), strict=True))
    print("| Optimiser | µs per evaluation | Times less than pymoo's DE |\n|---|---|---|")
    for name, value in seconds.items():
        print(f"| {name} | {value * 1e6:.2f} | {seconds['pymoo DE'] / value:.1f} |")


def peak_megabytes(run):
    tracemalloc.start()
    run()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def scaling_cell(cls, pop_size, n_var):
    generations = int(np.clip(1e6 / (pop_size * n_var * (n_var / 10 if issubclass(cls, BWO) else 1)), 4, 200))
    run = partial(through_minimize, cls(pop_size), ("n_gen", generations), n_var)
    try:
        seconds = min(seconds_per_evaluation(run) for _ in range(3))
        return f"{seconds * 1e6:.3g} µs, {peak_megabytes(run):,.1f} MB"
    except ValueError:  # past the limit on the size of a batch
        return "refused"


def scaling():
    print("| D | N |", " | ".join(cls.__name__ for cls in SIX), "|\n" + "|---" * 8 + "|")
    for n_var in (10, 100, 1000):
        for pop_size in (30, 300, 3000):
            cells = (scaling_cell(cls, pop_size, n_var) for cls in SIX)
            print(f"| {n_var} | {pop_size} |", " | ".join(cells), "|", flush=True)
    print("\nPeak MB at 10,000 and at 300,000 evaluations")
    for cls in SIX:
        runs = (partial(through_minimize, cls(POP_SIZE), ("n_eval", n)) for n in (10_000, 300_000))
        print(cls.__name__, *(f"{peak_megabytes(run):.2f}" for run in runs))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mealpy", metavar="PYTHON", help="the Python of a venv that has mealpy")
    parser.add_argument("--scaling", action="store_true", help="time and memory over sizes, instead of peers")
    options = parser.parse_args()
    with threadpool_limits(1):
        scaling() if options.scaling else side_by_side(options.mealpy)


if __name__ == "__main__":
    main()
