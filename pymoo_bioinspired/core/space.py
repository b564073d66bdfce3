"""The box that an algorithm searches, its map to the problem's box, and the rules at its walls."""

from typing import Any

import numpy as np
from pymoo.core.problem import Problem

# Past this size, squares and products of coordinates overflow.
LARGEST_BOUND = 1e100
# The invariant mode searches [-100, 100] in every variable.
INVARIANT_HALF_WIDTH = 100.0


class Box:
    """Lower and upper bounds, with the ways of bringing a point back between them."""

    def __init__(self, lower: np.ndarray, upper: np.ndarray) -> None:
        self.lower, self.upper = lower, upper
        self.n_var = len(lower)
        self.width = upper - lower
        self.centre = (lower + upper) / 2
        # A variable with equal bounds has no relative position: it gets 0 here.
        self.per_width = np.divide(1.0, self.width, out=np.zeros(self.n_var), where=self.width > 1e-300)
        self.is_cube = bool((lower == lower[0]).all() and (upper == upper[0]).all())
        # NumPy is quicker with one number than with a row to broadcast.
        self._low: Any = np.array(lower[0]) if self.is_cube else lower
        self._high: Any = np.array(upper[0]) if self.is_cube else upper

    def sample(self, rng: np.random.Generator, n: int) -> np.ndarray:
        return self.clip(self.lower + rng.random((n, self.n_var)) * self.width)

    def clip(self, X: np.ndarray) -> np.ndarray:
        """Move coordinates past a bound onto it, in place."""
        return X.clip(self._low, self._high, out=X)

    def redraw_outside(self, X: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """Move coordinates past a bound to a uniform draw between that bound and the centre."""
        inside, outside = self._nearest_inside(X)
        if len(outside):
            centre = self.centre[outside % self.n_var]
            inside.put(outside, centre + (inside.take(outside) - centre) * rng.random(len(outside)))
            self.clip(inside)  # against rounding
        return inside

    def halfway_outside(self, X: np.ndarray, origin: np.ndarray) -> np.ndarray:
        """Move coordinates past a bound to halfway between that bound and where they came from."""
        inside, outside = self._nearest_inside(X)
        if len(outside):
            inside.put(outside, (inside.take(outside) + origin.take(outside)) / 2)
        return inside

    def _nearest_inside(self, X: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        inside = X.clip(self._low, self._high)
        return inside, (inside != X).ravel().nonzero()[0]


class Space:
    """The search box and the problem's box. They are the same box unless the mode is invariant."""

    def __init__(self, problem: Problem, invariant: bool) -> None:
        self.problem_box = box_of(problem)
        self.is_mapped = invariant
        half_width = np.full(problem.n_var, INVARIANT_HALF_WIDTH)
        self.search_box = Box(-half_width, half_width) if invariant else self.problem_box
        scale, centre = self.problem_box.width / (2 * half_width), self.problem_box.centre
        self._scale, self._centre = (scale[0], centre[0]) if self.problem_box.is_cube else (scale, centre)

    def to_problem(self, X: np.ndarray) -> np.ndarray:
        if not self.is_mapped:
            return X
        points = X * self._scale
        points += self._centre
        return self.problem_box.clip(points)

    def to_search(self, points: np.ndarray) -> np.ndarray:
        if not self.is_mapped:
            return points.astype(float)
        relative = (points - self.problem_box.centre) * self.problem_box.per_width
        return self.search_box.clip(relative * self.search_box.width)

    def checked_points(self, points: Any, source: str) -> np.ndarray:
        """Points from a user, as rows. Anything but numbers inside the box is refused."""
        box = self.problem_box
        try:
            rows = np.atleast_2d(np.array(points))
            if rows.dtype.kind not in "iu":
                rows = rows.astype(float)
        except (TypeError, ValueError):
            raise TypeError(f"{source} must hold rows of {box.n_var} numbers") from None
        if rows.ndim != 2 or rows.shape[1] != box.n_var:
            raise ValueError(f"{source} must hold rows of {box.n_var} numbers, not the shape {rows.shape}")
        for row, j in np.argwhere(~((rows >= box.lower) & (rows <= box.upper)))[:1]:
            raise ValueError(
                f"row {row} of {source} lies outside the bounds: variable {j} is {rows[row, j]}, "
                f"not in [{box.lower[j]}, {box.upper[j]}]"
            )
        return rows

    def confine_repaired(self, points: np.ndarray) -> np.ndarray:
        """A repair's answer, moved back into the box. Integers stay integers."""
        lower, upper = self.problem_box.lower, self.problem_box.upper
        if points.dtype.kind in "iub":
            inside = points.clip(np.ceil(lower), np.floor(upper)).astype(points.dtype)
        else:
            inside = points.clip(lower, upper)
        self.checked_points(inside, "the repaired points")
        return inside


def box_of(problem: Problem) -> Box:
    """The problem's box, or an error that says why these algorithms cannot take the problem."""
    if not isinstance(problem, Problem):
        raise TypeError(f"the problem must be an instance of pymoo's Problem, not {problem!r}")
    if problem.n_obj != 1:
        raise ValueError(f"this algorithm minimises one objective, but the problem has {problem.n_obj}")
    if getattr(problem, "vars", None) is not None:
        raise ValueError(
            "mixed-variable problems (vars=...) are not supported: give n_var, xl and xu, "
            "and use repair=RoundingRepair() for integers"
        )
    if problem.n_var < 1:
        raise ValueError(f"the problem needs at least one variable, but n_var is {problem.n_var}")
    lower, upper = (_checked_bound(problem, name) for name in ("xl", "xu"))
    for j in np.flatnonzero(lower > upper)[:1]:
        raise ValueError(f"the bounds of variable {j} are reversed: xl is {lower[j]} and xu is {upper[j]}")
    return Box(lower, upper)


def _checked_bound(problem: Problem, name: str) -> np.ndarray:
    if getattr(problem, name) is None:
        raise ValueError(f"the problem's bounds are missing: set {name}")
    bound = np.array(getattr(problem, name), dtype=float)
    if bound.shape not in ((), (1,), (problem.n_var,)):
        raise ValueError(f"the bounds {name} have shape {bound.shape}, but n_var is {problem.n_var}")
    bound = np.full(problem.n_var, bound)
    for j in np.flatnonzero(~(np.abs(bound) <= LARGEST_BOUND))[:1]:
        raise ValueError(
            f"bounds must be finite and within ±{LARGEST_BOUND:g}, but {name} of variable {j} is {bound[j]}"
        )
    return bound
