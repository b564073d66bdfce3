"""`run`: one algorithm, once, on one problem."""

import math
import time
from pathlib import Path
from typing import Annotated, Any

import typer

from ..errors import FAILED, fail, wants_traceback
from ..options import Evals, Generations, Json, Seed, budget, check_writable
from ..output import print_json, results_only, say
from ..progress import progress_bar

# pymoo's algorithms have no paper's budget to fall back on, and CMA-ES with restarts would never end.
_FOREIGN_BUDGET = ("n_eval", 15_000)


def command(
    problem: Annotated[str, typer.Argument(metavar="PROBLEM", help="A name from `list`, or file.py::Name.")],
    algorithm: Annotated[
        str, typer.Option(metavar="NAME", help="With options: IFDO:invariant=true.")
    ] = "IFDO",
    evals: Evals = None,
    generations: Generations = None,
    seed: Seed = 1,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the run as .png, .svg or .pdf.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Minimise one problem and print the best point.

    By default IFDO runs with seed 1. Without --evals or --generations an algorithm has its own default
    budget, and one of pymoo's has 15,000 evaluations.
    """
    from ...core.options import CheckedAlgorithm
    from ...study.planning.catalogue import make_algorithm, make_problem
    from ...study.planning.plan import check_problem, known_optimum

    termination = budget(evals, generations)
    if plot is not None:
        _check_picture(plot)
    with results_only():
        (problem_label, target), (algorithm_label, method) = make_problem(problem), make_algorithm(algorithm)
        check_problem(problem_label, target)
        optimum = known_optimum(target)
    if termination is None and not isinstance(method, CheckedAlgorithm):
        termination = _FOREIGN_BUDGET
    recorder = None
    if plot is not None:
        from ...visualization import Recorder, plot_run

        recorder = Recorder()
    result, found = _minimise(target, method, termination, seed, recorder)
    facts = {
        "problem": problem_label,
        "algorithm": algorithm_label,
        "seed": seed,
        **found,
        "optimum": optimum,
    }
    if as_json:
        print_json(facts)
    else:
        _print(facts)
    if plot is not None and recorder is not None:
        with results_only():
            plot_run(result, recorder).save(plot)


def _check_picture(path: Path) -> None:
    from matplotlib.backend_bases import FigureCanvasBase

    formats = sorted(FigureCanvasBase.get_supported_filetypes().keys() - {"pgf", "raw", "rgba"})
    if path.suffix[1:].lower() not in formats:
        raise ValueError(f"Cannot draw to {path}: its name must end in .{', .'.join(formats)}.")
    check_writable(path)


def _minimise(
    problem: Any, algorithm: Any, termination: Any, seed: int, recorder: Any
) -> tuple[Any, dict[str, Any]]:
    from ...core.messages import describe_error
    from ...study.running.standalone import SingleRun

    with progress_bar("%", only_on_terminal=True) as progress:
        run = SingleRun(problem, algorithm, termination, seed, recorder)
        start = time.perf_counter()
        try:
            result = run.finish(lambda share: progress(math.floor(100 * share), 100))
        except (Exception, SystemExit) as error:
            if wants_traceback():
                raise
            fail(f"The run failed: {describe_error(error)}", FAILED)
    return result, {**run.best(), "seconds": time.perf_counter() - start}


def _print(facts: dict[str, Any]) -> None:
    lines = {
        "problem": facts["problem"],
        "algorithm": f"{facts['algorithm']}, seed {facts['seed']}",
        "evaluations": f"{facts['n_eval']:,} in {facts['seconds']:.2f} s",
        "f": f"{facts['f']:.10g}",
        "optimum": None if facts["optimum"] is None else f"{facts['optimum']:.10g}",
        "violation": None if facts["feasible"] else f"{facts['cv']:.6g} (no feasible point was found)",
        # All digits, since a rounded point may lie across a constraint.
        "x": str(facts["x"].tolist()),
    }
    for name, text in lines.items():
        if text is not None:
            say(f"{name:<13}{text}")
