"""Score optimisers on the ladder: python -m tests.benchmarks.ladder [--rungs few g] [--optimisers Hybrid]

A run's score is the share of its targets that its best feasible point reaches within the budget. A rung's is
the mean over its functions and instances. Tune on instances 1 to 6 only. The peers' runs are cached in the
folder that LADDER_CACHE names, by default ~/.cache/pymoo-bioinspired/ladder.
"""

import argparse
import sys
from pathlib import Path

from .display import function_table, plot, score_table
from .entrants import NAMES, entrant
from .rungs import REPORTED_INSTANCES, RUNGS
from .runs import mean_score, run_rung


def main(arguments=None, variants=None):
    """Print the table and return the runs. `variants` maps more names to makers of algorithms."""
    parser = _parser([*NAMES, *(variants or ())])
    options = parser.parse_args(arguments)
    try:
        entrants = [entrant(text, variants) for text in options.optimisers]
    except ValueError as error:
        parser.error(str(error))
    results = {}
    for rung in options.rungs:
        for one in (one for one in entrants if rung in one.rungs):
            runs = run_rung(
                one,
                rung,
                options.instances,
                functions=options.functions,
                budget_factor=options.budget_factor,
                jobs=options.jobs,
                run_peers=not options.cached,
            )
            if runs:
                results.setdefault(rung, {})[one.name] = runs
                print(_progress(rung, one.name, runs.values()), file=sys.stderr, flush=True)
    if not results:
        parser.error("these choices leave nothing to run")
    names = [one.name for one in entrants if any(one.name in by_name for by_name in results.values())]
    if options.by_function:
        print(*(function_table(rung, by_name) for rung, by_name in results.items()), "", sep="\n\n", end="")
    print(score_table(results, names))
    if options.plot:
        budgets = {rung: RUNGS[rung].evaluations_a_variable * options.budget_factor for rung in results}
        plot(results, names, budgets, options.plot)
    return results


def _progress(rung, name, runs):
    seconds = sum(run.seconds for run in runs)
    cost = 1e6 * seconds / sum(run.n_eval for run in runs)
    return f"{rung}, {name}: {mean_score(runs):.3f} in {seconds:.0f} s, {cost:.0f} µs an evaluation"


def _parser(names):
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks.ladder", description=__doc__)
    add = parser.add_argument
    add("--rungs", nargs="+", choices=RUNGS, default=list(RUNGS))
    add(
        "--optimisers",
        nargs="+",
        default=names,
        metavar="NAME",
        help=f"of {', '.join(names)}, or module.function for your own; with options: Hybrid:batch_size=8",
    )
    add("--instances", type=int, nargs="+", default=REPORTED_INSTANCES, help="by default 7 8 9")
    add("--functions", type=int, nargs="+", help="only these; a slow peer then runs them all")
    add("--budget-factor", type=float, default=1, help="multiplies every budget")
    add("--jobs", type=int, default=1)
    add("--cached", action="store_true", help="run no peer, and show what the cache holds")
    add("--by-function", action="store_true", help="also print each function's score")
    add("--plot", type=Path, metavar="FILE", help="draw the targets reached against evaluations")
    return parser
