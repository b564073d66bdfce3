"""Points that combine single changes of levels, on the guess that their effects add up."""

import numpy as np

from ..points import Point

LONGEST_CHAIN = 40
# With fewer changes than this, pairs of them find what a linear programme would.
MANY_CHANGES = 24
# The effect of a change that gave no number.
FORBIDDEN = 1e300


def combined(origin: Point, variables: np.ndarray, places: np.ndarray, effects: np.ndarray) -> np.ndarray:
    """A chain of points, each predicted to be better than the last.

    Change i puts `variables[i]` at `places[i]`, and adds `effects[i]` to the origin's values.
    """
    x, values = origin.x.copy(), origin.values.copy()
    effects = np.where(np.abs(effects) < FORBIDDEN, effects, FORBIDDEN)
    changes = (
        _best_set(values, variables, effects) if len(values) > 1 and len(effects) >= MANY_CHANGES else []
    )
    # A last row, which changes nothing, lets a pair be a single change.
    effects = np.vstack((effects, np.zeros(len(values))))
    variables, places = np.append(variables, -1), np.append(places, 0.0)
    chain: list[np.ndarray] = []
    while len(chain) < LONGEST_CHAIN and (changes := changes or _best_step(values, variables, effects)):
        for change in changes:
            if (variable := variables[change]) >= 0:
                effect = effects[change].copy()
                values += effect
                effects[variables == variable] -= effect
                effects[change] = -effect  # this row now takes the change back
                x[variable], places[change] = places[change], x[variable]
        chain.append(x.copy())
        changes = []
    return np.array(chain)


def _best_step(values: np.ndarray, variables: np.ndarray, effects: np.ndarray) -> list[int]:
    """The change that is predicted to gain most, if any. Under constraints it is a pair, such as a swap."""
    if len(values) == 1:
        change = int(effects[:, 0].argmin())
        return [change] if effects[change, 0] < 0 else []
    violation = np.zeros((len(effects), len(effects)))
    for value, effect in zip(values[1:], effects.T[1:], strict=True):
        violation += np.maximum(value + effect + effect[:, None], 0)
    allowed, present = variables != variables[:, None], violation[-1, -1]
    least = min(violation[allowed].min(), present)
    f = np.where(allowed & (violation <= least), effects[:, 0] + effects[:, :1], np.inf)
    first, second = divmod(int(f.argmin()), len(f))
    return [first, second] if f[first, second] < 0 or least < present else []


def _best_set(values: np.ndarray, variables: np.ndarray, effects: np.ndarray) -> list[int]:
    """The changes that would be best if they could be made in part, rounded (Dantzig 1957)."""
    from scipy.optimize import linprog  # it would double the time that importing the package takes

    usable = np.flatnonzero((effects < FORBIDDEN).all(axis=1))
    size = np.abs(effects[usable, 0]).max(initial=0)
    if size == 0 or not np.isfinite(values).all():
        return []
    one_a_variable = variables[usable] == np.unique(variables)[:, None]
    rows = np.vstack((effects[usable, 1:].T, one_a_variable))
    limits = np.concatenate((-values[1:], np.ones(len(one_a_variable))))
    found = linprog(effects[usable, 0] / size, rows, limits)
    return usable[found.x > 0.501].tolist() if found.success else []
