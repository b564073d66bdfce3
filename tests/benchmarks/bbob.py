"""The BBOB score of every algorithm: python -m tests.benchmarks.bbob [--instances 4 5 6] [--only FDO DE]

This is the ladder's rung d10, by group of functions: the share of 51 targets, log-spaced from 1e2 to 1e-8
above the optimum, that a run reaches within 20,000 evaluations at D = 10.
"""

import argparse
from functools import partial

import numpy as np
from joblib import Parallel, delayed
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.algorithms.soo.nonconvex.pso import PSO

from pymoo_bioinspired import AOA, BWO, FDO, IAOA, IBWO, IFDO
from pymoo_bioinspired.baselines import LSHADE
from pymoo_bioinspired.study.planning.catalogue import make_algorithm

from .ladder.entrants import of_algorithm
from .ladder.runs import run_once

SIX = (FDO, IFDO, AOA, IAOA, BWO, IBWO)
SETTINGS = {
    **{cls.__name__: cls for cls in (*SIX, LSHADE, DE, PSO, GA)},
    **{f"{cls.__name__}-invariant": partial(cls, invariant=True) for cls in SIX},
    "CMA-ES": lambda: make_algorithm("CMA-ES")[1],
}
GROUPS = {
    "Separable": range(1, 6),
    "Moderate": range(6, 10),
    "Ill-conditioned": range(10, 15),
    "Multimodal": range(15, 20),
    "Weak structure": range(20, 25),
}


def share_of_targets(name, function, instance):
    return run_once(of_algorithm(name, SETTINGS[name]), "d10", function, instance).score


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--instances", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--only", nargs="+", choices=SETTINGS, default=sorted(SETTINGS))
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()
    print("| Algorithm | Score |", " | ".join(GROUPS), "|\n" + "|---" * (2 + len(GROUPS)) + "|")
    for name in options.only:
        runs = [(name, function, i) for function in range(1, 25) for i in options.instances]
        shares = np.reshape(Parallel(options.jobs)(delayed(share_of_targets)(*run) for run in runs), (24, -1))
        groups = (f"{shares[np.array(functions) - 1].mean():.2f}" for functions in GROUPS.values())
        print(f"| {name} | {shares.mean():.3f} |", " | ".join(groups), "|", flush=True)


if __name__ == "__main__":
    main()
