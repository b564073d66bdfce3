"""The numbers behind the plots of a study."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from .style import LARGEST_DRAWN

if TYPE_CHECKING:
    import pandas as pd

# COCO's targets: five a decade, from 100 down to 1e-8 above the optimum.
TARGETS = 10.0 ** (np.arange(-40, 11) / 5)


def best_so_far(traces: "pd.DataFrame", grid: np.ndarray, n_runs: int) -> np.ndarray:
    """A row for each run, of its best feasible value after each count of evaluations in `grid`.

    It is +inf before the first feasible point, and throughout for the runs without a trace, which failed.
    A run that has ended keeps its last value.
    """
    best = np.full((n_runs, len(grid)), np.inf)
    n_eval, f = traces["n_eval"].to_numpy(), np.where(traces["cv"] == 0, traces["f"], np.inf)
    for run, rows in enumerate(traces.groupby("run").indices.values()):
        best[run] = f[rows][np.searchsorted(n_eval[rows], grid, side="right") - 1]
    return best


def quartiles(values: np.ndarray) -> np.ndarray:
    """The three quartiles along the first axis; NaN where one rests on a value of +inf."""
    # NumPy's interpolation would turn an infinite neighbour into NaN even at a weight of 0.
    finite = np.where(values == np.inf, 1e100 * LARGEST_DRAWN, values.clip(-LARGEST_DRAWN, LARGEST_DRAWN))
    found = np.quantile(finite, (0.25, 0.5, 0.75), axis=0)
    return np.where(found > LARGEST_DRAWN, np.nan, found)


def share_reached(errors: np.ndarray) -> np.ndarray:
    """For each column of errors, the share of the targets that are reached, averaged over the runs."""
    return 1.0 - np.searchsorted(TARGETS, errors, side="left").mean(axis=0) / len(TARGETS)


def groups(size: int, differ: Callable[[int, int], bool]) -> list[tuple[int, int]]:
    """The first and last place of each longest stretch of two or more, within which no two differ."""
    found: list[tuple[int, int]] = []
    for first in range(size):
        last = first
        while last + 1 < size and not any(differ(member, last + 1) for member in range(first, last + 1)):
            last += 1
        if last > first and (not found or last > found[-1][1]):
            found.append((first, last))
    return found
