"""The order of points: feasible first, then less violation, then smaller f. NaN and +inf come last.

A point's place in that order is one number, its key, so that `<`, `argmin` and `argsort` all follow the
order. Without constraints the key is f. With them it is violation + f·i, since NumPy orders complex numbers
by the real part first.
"""

from typing import Any

import numpy as np
from pymoo.core.individual import Individual, calc_cv

# Fitness is held within this size, so that its sum over any population is finite.
LARGEST_FITNESS = 1e300
# An array, which NumPy need not convert at each of its many uses.
_INFINITY = np.array(np.inf)


def violation(G: np.ndarray, H: np.ndarray, config: dict[str, Any] | None = None) -> np.ndarray:
    """pymoo's constraint violation of each row, without its loop over rows where the settings allow."""
    config = config or Individual.default_config()
    parts = ((G, config["cv_ieq"]), (np.abs(H), config["cv_eq"]))
    with np.errstate(over="ignore"):
        if all(rule["func"] is np.sum and rule["scale"] is None and rule["pow"] is None for _, rule in parts):
            inequalities, equalities = (np.maximum(0.0, c - rule["eps"]).sum(axis=1) for c, rule in parts)
            return inequalities + equalities
        return calc_cv(G, H, config)


def order_key(f: np.ndarray, cv: np.ndarray | None = None, tolerance: float = 0.0) -> np.ndarray:
    """The key of each point. A violation up to `tolerance` counts as feasible.

    Several objectives, a row a point, have no order: they count as 0, or as +inf if one of them is missing.
    """
    f = np.fmin(f, _INFINITY)  # turns NaN into +inf
    if f.ndim > 1:
        f = np.where((f == np.inf).any(axis=1), np.inf, 0.0)
    if cv is None:
        return f
    cv = np.where(cv <= tolerance, 0.0, np.fmin(cv, np.finfo(float).max))
    # A point without a value loses even to an infeasible one; among such points the violation decides.
    failed = f == np.inf
    key = np.empty(len(f), dtype=complex)
    key.real = np.where(failed, np.inf, cv)
    key.imag = np.where(failed, cv, f)
    return key


def best_first(key: np.ndarray) -> np.ndarray:
    """Indices from the best point to the worst. Ties keep their order, on every platform."""
    return key.argsort(kind="stable")


def ranks(key: np.ndarray) -> np.ndarray:
    """Each point's rank, 0 for the best."""
    rank = np.empty(len(key))
    rank[best_first(key)] = np.arange(len(key))
    return rank


def fitness(key: np.ndarray) -> np.ndarray:
    """One finite number a point, for the formulas that need one.

    It is f if feasible, else the worst feasible f plus the violation. NaN and +inf count as the worst finite
    value, and -inf as the best.
    """
    if key.dtype.kind == "c":
        return _constrained_fitness(key.real, key.imag)
    size = np.abs(key)
    return key if size[size.argmax()] <= LARGEST_FITNESS else _made_finite(key)


def _constrained_fitness(cv: np.ndarray, f: np.ndarray) -> np.ndarray:
    feasible = cv == 0
    value = np.empty(len(f))
    value[feasible] = _made_finite(f[feasible])
    worst_feasible = value[feasible].max() if feasible.any() else 0.0
    excess = cv[~feasible]
    value[~feasible] = worst_feasible + np.where(excess < np.finfo(float).max / 2, excess, np.inf)
    return _made_finite(value)


def _made_finite(value: np.ndarray) -> np.ndarray:
    finite = value[np.isfinite(value)].clip(-LARGEST_FITNESS, LARGEST_FITNESS)
    return value.clip(finite.min(), finite.max()) if len(finite) else np.zeros(len(value))
