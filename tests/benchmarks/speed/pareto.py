"""ParetoFDO beside pymoo's algorithms for several objectives, and as its members and evaluations grow."""

import argparse
from functools import partial

from pymoo.optimize import minimize

from pymoo_bioinspired import ParetoFDO
from tests.benchmarks.pareto.runs import EVALUATIONS, OURS, POP_SIZE, algorithm_named, problem_named
from tests.benchmarks.speed import quickest, seconds_per_evaluation
from tests.benchmarks.speed.scaling import peak_megabytes

PROBLEMS = ("zdt1", "osy", "dtlz2", "dtlz2/5", "dtlz2/8")
PEERS = ("NSGA-II", "SMS-EMOA", "NSGA-III")
SIZES = ((POP_SIZE, EVALUATIONS), (POP_SIZE, 10 * EVALUATIONS), (10 * POP_SIZE, 10 * EVALUATIONS))


def evaluations_made(problem, algorithm, n_eval=EVALUATIONS):
    return minimize(problem, algorithm, ("n_eval", n_eval), seed=1).algorithm.evaluator.n_eval


def print_beside_peers(rounds):
    print(
        "| Problem | Objectives |", " | ".join((OURS, *PEERS)), "| Share of NSGA-II's |\n" + "|---" * 7 + "|"
    )
    for name in PROBLEMS:
        problem = problem_named(name)
        # Above three objectives, SMS-EMOA's exact hypervolumes take too long.
        labels = [label for label in (OURS, *PEERS) if label != "SMS-EMOA" or problem.n_obj <= 3]
        runs = {
            label: partial(evaluations_made, problem, algorithm_named(label, problem.n_obj))
            for label in labels
        }
        seconds = quickest(
            {label: partial(seconds_per_evaluation, run) for label, run in runs.items()}, rounds
        )
        cells = (f"{seconds[label] * 1e6:.1f}" if label in seconds else "" for label in (OURS, *PEERS))
        share = seconds[OURS] / seconds["NSGA-II"]
        print(
            f"| {name.partition('/')[0]} | {problem.n_obj} |",
            " | ".join(cells),
            f"| {share:.2f} |",
            flush=True,
        )


def print_scaling(rounds):
    sizes = " | ".join(f"{members:,} members, {n_eval:,} evaluations" for members, n_eval in SIZES)
    print(f"| Problem | Objectives | {sizes} |\n" + "|---" * 5 + "|")
    for name in ("zdt1", "dtlz2", "dtlz2/8"):
        problem, cells = problem_named(name), []
        for members, n_eval in SIZES:
            run = partial(evaluations_made, problem, ParetoFDO(members), n_eval)
            seconds = min(seconds_per_evaluation(run) for _ in range(rounds))
            cells.append(f"{seconds * 1e6:.1f} µs, {peak_megabytes(run):.1f} MB")
        print(f"| {name.partition('/')[0]} | {problem.n_obj} |", " | ".join(cells), "|", flush=True)


def main(arguments):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    rounds = parser.parse_args(arguments).rounds
    print("µs per evaluation")
    print_beside_peers(rounds)
    print("\nParetoFDO's time per evaluation and peak memory")
    print_scaling(rounds)
