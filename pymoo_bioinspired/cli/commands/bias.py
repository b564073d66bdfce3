"""`bias`: whether an algorithm favours the centre, the diagonal, or an optimal value of zero."""

from typing import TYPE_CHECKING, Annotated

import typer

from ..options import Jobs, Json, Seed, count_option
from ..output import print_json, print_table, say
from ..progress import progress_bar

if TYPE_CHECKING:
    from ...study import BiasCheck

_RATIOS = {
    "centre": "optimum shifted / at the centre",
    "diagonal": "optimum off / on the diagonal",
    "constant": "f + 1000 / f",
}


def command(
    algorithm: Annotated[
        str, typer.Argument(metavar="ALGORITHM", help="Such as IBWO, IBWO:invariant=true or file.py::Name.")
    ],
    n_var: Annotated[
        int, typer.Option(metavar="D", min=2, max=1000, help="Variables of each function.")
    ] = 10,
    evals: Annotated[int, count_option("Evaluations a run.", most=10**15)] = 10_000,
    runs: Annotated[int, count_option("Runs of each of the 32 problems.", 2)] = 5,
    seed: Seed = 1,
    jobs: Jobs = 1,
    as_json: Json = False,
) -> None:
    """Check whether an algorithm owes its results to where the optimum lies.

    It runs on eight functions with the optimum at the centre, shifted, off the diagonal, and with a constant
    added to f. By default that is 5 runs of 10,000 evaluations in 10 variables.
    """
    from ...study import check_bias

    size = {"n_var": n_var, "n_eval": evals, "runs": runs, "seed": seed}
    with progress_bar() as progress:
        check = check_bias(algorithm, **size, n_jobs=jobs, progress=progress)
    if as_json:
        tables = {"ratios": check.ratios.reset_index(), "errors": check.errors.reset_index()}
        print_json({"algorithm": check.algorithm, **size, "flagged": check.flagged, **tables})
    else:
        _print(check, f"{runs:,} runs of {evals:,} evaluations in {n_var:,} variables")


def _print(check: "BiasCheck", size: str) -> None:
    errors = ([name, *map(_rounded, row)] for name, *row in check.errors.itertuples())
    print_table(["function", *check.errors], errors, title=f"Errors of {check.algorithm}, {size}")
    ratios = (
        [name, _RATIOS[name], _rounded(ratio), f"{low:.3g} to {high:.3g}", "flagged" if flagged else "clear"]
        for name, ratio, low, high, flagged in check.ratios.itertuples()
    )
    print_table(["check", "errors compared", "ratio", "95% interval", "verdict"], ratios)
    verdict = f"is flagged for: {', '.join(check.flagged)}" if check.flagged else "is not flagged"
    say(f"{check.algorithm} {verdict}. A ratio of 1 is no bias; the limit is a factor of 10.")


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")
