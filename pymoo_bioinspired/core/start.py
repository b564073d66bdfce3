"""The first population, from whatever the user gave as `sampling`."""

from typing import Any

import numpy as np
from pymoo.core.individual import Individual
from pymoo.core.population import Population
from pymoo.core.problem import Problem

from .batch import Batch
from .evaluation import has_values, read_values
from .space import Space


def read_sampling(
    sampling: Any, problem: Problem, space: Space, size: int, algorithm: Any
) -> tuple[np.ndarray, Batch | None]:
    """The user's points that still need evaluating, and those that came with their values."""
    nothing = np.empty((0, problem.n_var))
    if sampling is None:
        return nothing, None
    if callable(sampling):
        sampling = sampling(problem, size, random_state=algorithm.random_state, algorithm=algorithm)
    if isinstance(sampling, Individual):
        sampling = Population.create(sampling)
    if not isinstance(sampling, Population):
        return space.checked_points(sampling, "sampling"), None
    if not len(sampling):
        return nothing, None

    points = space.checked_points([individual.X for individual in sampling], "sampling")
    is_known = np.array([has_values(individual, problem) for individual in sampling])
    if not is_known.any():
        return points, None
    known = Batch(space.to_search(points[is_known]))
    if space.is_mapped or algorithm.repair is not None:
        known.columns["points"] = points[is_known]
    read_values(known, sampling[is_known], problem)
    return points[~is_known], known
