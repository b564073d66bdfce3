"""Promises about variables that are not plain real numbers."""

import warnings

import numpy as np
from pymoo.core.variable import Binary, Choice, Integer, Real

from ...variables import ExhaustedWarning, LogReal, Stepped
from .subject import Subject, bowl, require, require_best

COST = {"steel": 1.0, "brass": 0.0, "zinc": 3.0}


def named_variables(subject: Subject) -> None:
    """With `vars=`, the objective and the result get dicts of values that have their own types."""
    variables = {
        "width": Real(bounds=(0.1, 2)),
        "teeth": Integer(bounds=(12, 60)),
        "cooled": Binary(),
        "alloy": Choice(options=list(COST)),
        "rate": LogReal(bounds=(1e-6, 1)),
        "plate": Stepped(bounds=(0.25, 3), step=0.25),
    }
    problem = subject.problem(_design_cost, vars=variables)
    result = subject.run(problem)
    for point in [*problem.seen, *result.opt.get("X")]:
        typed = [type(point[name]) for name in variables] == [float, int, bool, str, float, float]
        inside = 0.1 <= point["width"] <= 2 and 12 <= point["teeth"] <= 60 and 1e-6 <= point["rate"] <= 1
        require(
            typed and inside and point["plate"] * 4 in range(1, 13), f"{point} is no point of the problem"
        )
    require_best(result, _design_cost(problem.seen))


def no_repeats(subject: Subject) -> None:
    """With `vtype=int` every point is whole, none is paid for twice, and the budget is used in full."""
    problem = subject.problem(n_var=5, vtype=int)
    result, seen = subject.run(problem), problem.seen
    require(seen.dtype.kind == "i", f"the objective was given {seen.dtype}")
    n_distinct = len(np.unique(seen, axis=0))
    require(n_distinct == len(seen) == subject.budget, f"{len(seen)} calls saw {n_distinct} distinct points")
    require_best(result, bowl(seen))


def finite_space(subject: Subject) -> None:
    """Once every point of a small space has been evaluated, the run ends and says so."""
    problem = subject.problem(n_var=6, xl=0, xu=1, vtype=bool)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ExhaustedWarning)
        subject.run(problem)
    seen = problem.seen
    require(len(np.unique(seen, axis=0)) == len(seen) == 64, f"64 points took {len(seen)} calls")
    require(any(warning.category is ExhaustedWarning for warning in caught), "it ended without a word")


def _design_cost(points: np.ndarray) -> np.ndarray:
    numbers = [[point[name] for name in ("width", "teeth", "cooled", "rate", "plate")] for point in points]
    return bowl(np.array(numbers, dtype=float)) + [COST[point["alloy"]] for point in points]


PROMISES = [named_variables, no_repeats, finite_space]
