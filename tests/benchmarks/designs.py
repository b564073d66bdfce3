"""Medians on the engineering designs and the antenna: python -m tests.benchmarks.designs [--only antenna]

Each row gives the median over the seeds, with an infeasible end counted as infinite, and says whether it
meets the row's goal. The exit status is 1 if one does not.
"""

import argparse
import sys
from dataclasses import dataclass

import numpy as np
from joblib import Parallel, delayed
from pymoo.optimize import minimize

from pymoo_bioinspired.problems import get_problem, get_suite
from pymoo_bioinspired.study.planning.catalogue import make_algorithm, make_problem


@dataclass(frozen=True)
class Case:
    """A problem as the command line names it, its budget, and the value to reach, if there is one."""

    problem: str
    budget: int
    goal: float | None = None


def engineering():
    """Within a millionth of the best known value; on the gear train, whose best is nearly 0, below 1e-9."""
    best = {name: get_problem(name).pareto_front().item() for name in get_suite("engineering")}
    return [
        Case(name, 5000, 1e-9 if name == "eng-gear-train" else f * (1 + 1e-6)) for name, f in best.items()
    ]


def antenna():
    """The optimum, −19.714 dB, to its three decimals."""
    return [Case("antenna", 4000, -19.7135)]


def large_antennas():
    arrays = ("antenna:n_elements=32,aperture=15.5", "antenna:n_elements=64,aperture=31.5")
    return [
        Case(
            f"{array},encoding={encoding}",
            20_000,
            -27.3 if (array, encoding) == (arrays[1], "gaps") else None,
        )
        for array in arrays
        for encoding in ("positions", "gaps")
    ]


GROUPS = {"engineering": engineering, "antenna": antenna, "large-antennas": large_antennas}


def best_value(algorithm, case, seed):
    (_, problem), (_, method) = make_problem(case.problem), make_algorithm(algorithm)
    result = minimize(problem, method, ("n_eval", case.budget), seed=seed)
    return result.F[0] if result.X is not None and problem.describe(result.X).feasible else np.inf


def row(case, values):
    median, worst = (
        f"{v:.10g}" if np.isfinite(v) else "infeasible" for v in (np.median(values), max(values))
    )
    cells = [f"`{case.problem}`", f"{case.budget:,}", median, worst, "", "", ""]
    if case.goal is not None:
        reached = f"{np.sum(values <= case.goal)} of {len(values)}"
        cells[4:] = f"{case.goal:.10g}", reached, "yes" if np.median(values) <= case.goal else "NO"
    return f"| {' | '.join(cells)} |"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--algorithm", default="Hybrid", help="as on the command line: IFDO:invariant=true")
    parser.add_argument("--only", nargs="+", choices=GROUPS, default=list(GROUPS))
    parser.add_argument("--runs", type=int, default=11)
    parser.add_argument("--first-seed", type=int, default=101, help="tune on seeds below the default")
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()
    seeds = range(options.first_seed, options.first_seed + options.runs)
    print("| Problem | Evaluations | Median | Worst | Goal | Runs that meet it | Median meets it |")
    print("|---" * 7 + "|")
    missed = False
    for case in (case for group in options.only for case in GROUPS[group]()):
        runs = (delayed(best_value)(options.algorithm, case, seed) for seed in seeds)
        values = np.array(Parallel(options.jobs)(runs))
        missed |= case.goal is not None and np.median(values) > case.goal
        print(row(case, values), flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
