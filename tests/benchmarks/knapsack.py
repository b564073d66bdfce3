"""0/1 knapsacks and OneMax beside pymoo's binary GA: python -m tests.benchmarks.knapsack

Each figure is the median, over instances, of the best value as a percentage of the exact optimum.
"""

import argparse
from functools import cached_property, partial

import numpy as np
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.duplicate import DuplicateElimination
from pymoo.core.problem import Problem
from pymoo.operators.crossover.pntx import TwoPointCrossover
from pymoo.operators.crossover.ux import UniformCrossover
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.operators.sampling.rnd import BinaryRandomSampling
from pymoo.optimize import minimize
from scipy.optimize import Bounds, LinearConstraint, milp

from pymoo_bioinspired import FDO, IFDO, Hybrid

EVALUATIONS = 5000


class Knapsack(Problem):
    """Items of which a share by weight fits. `correlated` ties each profit to its weight."""

    def __init__(self, n_items, instance, share=1 / 3, correlated=False):
        super().__init__(n_var=n_items, n_ieq_constr=1, xl=0, xu=1, vtype=bool)
        self.weights, self.profits = np.random.default_rng([n_items, instance]).integers(1, 100, (2, n_items))
        if correlated:
            self.profits = self.weights + self.profits // 5
        self.capacity = int(share * self.weights.sum())

    def _evaluate(self, x, out, *args, **kwargs):
        out["F"], out["G"] = -(x @ self.profits), x @ self.weights - self.capacity

    @cached_property
    def optimum(self):
        fits = LinearConstraint(self.weights, ub=self.capacity)
        exact = {"mip_rel_gap": 0}
        return round(
            milp(-self.profits, constraints=fits, integrality=1, bounds=Bounds(0, 1), options=exact).fun
        )


class OneMax(Problem):
    def __init__(self, n_bits, instance):
        super().__init__(n_var=n_bits, xl=0, xu=1, vtype=bool)

    def _evaluate(self, x, out, *args, **kwargs):
        out["F"] = -x.sum(axis=1)

    @cached_property
    def optimum(self):
        return -self.n_var


class SameBits(DuplicateElimination):
    """What pymoo's default does for bits, without its table of distances."""

    def _do(self, pop, other, is_duplicate):
        seen = set() if other is None else {individual.X.tobytes() for individual in other}
        for row, individual in enumerate(pop):
            is_duplicate[row] |= individual.X.tobytes() in seen
            if other is None:
                seen.add(individual.X.tobytes())
        return is_duplicate


def binary_ga(pop_size, crossover):
    operators = {"sampling": BinaryRandomSampling(), "crossover": crossover(), "mutation": BitflipMutation()}
    return GA(pop_size, eliminate_duplicates=SameBits(), **operators)


PROBLEMS = {
    **{f"Knapsack, {n} items": partial(Knapsack, n) for n in (30, 50, 100)},
    "Knapsack, 60 items, a tenth fits": partial(Knapsack, 60, share=0.1),
    "Knapsack, 60 items, correlated": partial(Knapsack, 60, share=0.5, correlated=True),
    "OneMax, 100 bits": partial(OneMax, 100),
}
ENTRANTS = {
    "GA": partial(binary_ga, 100, TwoPointCrossover),  # pymoo's recipe, at its default size
    "GA, uniform": partial(binary_ga, 50, UniformCrossover),
    "Hybrid": Hybrid,
    "Invariant FDO": partial(FDO, invariant=True),
    "Invariant IFDO": partial(IFDO, invariant=True),
    "FDO": FDO,
    "IFDO": IFDO,
}


def percent_reached(problem, algorithm, seed, evaluations=EVALUATIONS):
    best = minimize(problem, algorithm, ("n_eval", evaluations), seed=seed).F
    return 0.0 if best is None else 100 * best[0] / problem.optimum


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--instances", type=int, nargs=2, default=(101, 111), metavar=("FIRST", "LAST"))
    parser.add_argument("--only", nargs="+", choices=ENTRANTS, default=list(ENTRANTS))
    options = parser.parse_args()
    instances = range(options.instances[0], options.instances[1] + 1)
    print("| Problem |", " | ".join(options.only), "|\n" + "|---" * (len(options.only) + 1) + "|")
    for label, make in PROBLEMS.items():
        problems = {instance: make(instance) for instance in instances}
        runs = [
            [percent_reached(problems[i], ENTRANTS[name](), i) for i in instances] for name in options.only
        ]
        print(
            f"| {label} |", " | ".join(f"{median:.2f}" for median in np.median(runs, axis=1)), "|", flush=True
        )


if __name__ == "__main__":
    main()
