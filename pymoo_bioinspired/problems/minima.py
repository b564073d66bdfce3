"""Finding the exact optimum of a simple function, for a problem's `pareto_set`."""

import numpy as np

from .arrays import Array, Kernel


def nearest_to_origin(kernel: Kernel, low: Array, high: Array) -> Array:
    """The minimiser of a kernel that never falls as any |z_i| grows."""
    return np.clip(0.0, low, high)


def along_each_axis(kernel: Kernel, low: Array, high: Array) -> Array:
    """The minimiser of a kernel that sums one function over the variables."""
    intervals, which = np.unique(np.column_stack((low, high)), axis=0, return_inverse=True)
    best = [least_on_interval(lambda t: kernel(t[:, None]), *interval) for interval in intervals]
    return np.array(best)[which.ravel()]


def least_on_interval(
    function: Kernel, low: float, high: float, grids: tuple[int, ...] = (20_001, 1001, 1001)
) -> float:
    """The global minimiser of a function with a few dozen smooth dips, by ever finer grids."""
    for points in grids:
        grid = np.linspace(low, high, points)
        best = int(function(grid).argmin())
        low, high = grid[max(best - 1, 0)], grid[min(best + 1, points - 1)]
    return float(grid[best])
