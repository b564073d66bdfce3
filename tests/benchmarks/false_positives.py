"""How often each test finds a difference between equal algorithms, for docs/statistics.md.

python -m tests.benchmarks.false_positives [TRIALS]
"""

import sys
from itertools import combinations

import numpy as np
from scipy.stats import rankdata

from pymoo_bioinspired.study.analysis.permutations import sign_test_p
from pymoo_bioinspired.study.analysis.statistics import Sample, compare, friedman, holm

ALPHA = 0.05
DRAWS = {
    "normal": lambda rng, size: rng.normal(size=size),
    "skewed": lambda rng, size: rng.lognormal(0, 3, size),
    "half solved": lambda rng, size: rng.exponential(size=size) * rng.integers(2, size=size),
    "three values": lambda rng, size: rng.integers(3, size=size).astype(float),
    "two basins": lambda rng, size: rng.integers(2, size=size) + rng.normal(0, 1e-6, size),
}


def on_a_problem(test):
    return lambda values: compare(*(Sample(runs, np.empty(0)) for runs in values), test).p


def friedmans(values):
    return friedman(rankdata(values, axis=0).T)[1]


def any_pair(values):
    tests = [sign_test_p((one < other).sum(), (one > other).sum()) for one, other in combinations(values, 2)]
    return holm(np.array(tests)).min()


# A shape is the number of algorithms, and of runs or problems.
CASES = {
    "rank-sum": (on_a_problem("ranksum"), [(2, 3), (2, 5), (2, 10), (2, 30)]),
    "Welch": (on_a_problem("welch"), [(2, 3), (2, 5), (2, 10), (2, 30)]),
    "Friedman": (friedmans, [(2, 4), (3, 5), (4, 6)]),
    "sign tests": (any_pair, [(2, 10), (4, 12), (5, 30)]),
}


def main(trials=4_000):
    print("test", "shape", *DRAWS, sep=" | ")
    for name, (p_of, shapes) in CASES.items():
        for shape in shapes:
            rng = np.random.default_rng(1)
            rates = (
                np.mean([p_of(draw(rng, shape)) < ALPHA for _ in range(trials)]) for draw in DRAWS.values()
            )
            print(name, shape, *(f"{rate:.1%}" for rate in rates), sep=" | ", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
