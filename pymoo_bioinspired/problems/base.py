"""What every problem here has: a registry name, a vectorised objective and, where known, its optimum."""

from abc import abstractmethod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pymoo.core.problem import Problem

from ..core.checks import check_int
from .arrays import Array, in_blocks

Optimum = tuple[Array, float]


class BoxProblem(Problem):
    """A problem over a box of real variables.

    `footprint` is the size of the objective's temporaries for one point; large batches are cut up by it.
    """

    def __init__(
        self, name: str, n_var: int, low: ArrayLike, high: ArrayLike, *, footprint: int = 0, **settings: Any
    ) -> None:
        xl, xu = np.full(n_var, low, dtype=float), np.full(n_var, high, dtype=float)
        super().__init__(n_var=n_var, xl=xl, xu=xu, vtype=float, **settings)
        self._name = name
        self._footprint = footprint or n_var

    def name(self) -> str:
        """The name under which `get_problem` knows this problem."""
        return self._name

    @abstractmethod
    def _objective(self, x: Array) -> Array:
        """One value for each row."""

    def _optimum(self) -> Optimum | None:
        """A best point in the box and its value, if they are known."""
        return None

    def _evaluate(self, x: ArrayLike, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        out["F"] = in_blocks(self._objective, np.ascontiguousarray(x, dtype=float), self._footprint)

    def _calc_pareto_set(self, *args: Any, **kwargs: Any) -> Array | None:
        optimum = self._optimum()
        return None if optimum is None else np.array([optimum[0]], dtype=float)

    def _calc_pareto_front(self, *args: Any, **kwargs: Any) -> Array | None:
        optimum = self._optimum()
        return None if optimum is None else np.array([[optimum[1]]], dtype=float)


def check_array(name: str, value: object) -> Array:
    """A fresh array of finite numbers."""
    try:
        array = np.asarray(value)
    except ValueError:
        raise ValueError(f"{name} has rows of different lengths") from None
    if array.dtype.kind == "O" and all(isinstance(item, int | float) for item in array.flat):
        array = array.astype(float)
    if array.dtype.kind not in "iuf":
        raise TypeError(f"{name} must hold numbers only, not {value!r:.80}")
    if not np.isfinite(array).all():
        raise ValueError(f"{name} must be finite, but holds {array[~np.isfinite(array)][0]}")
    return array.astype(float)


def check_vector(name: str, value: object, size: int) -> Array:
    """A fresh vector of `size` finite numbers."""
    vector = check_array(name, value)
    if vector.shape != (size,):
        found = len(vector) if vector.ndim == 1 else f"an array of shape {vector.shape}"
        raise ValueError(f"{name} must hold {size} number{'s' * (size != 1)}, not {found}")
    return vector


def check_dimension(problem: str, n_var: object, least: int, most: int) -> int:
    """A number of variables that the problem has."""
    number = check_int(f"n_var of {problem}", n_var, 1)
    if not least <= number <= most:
        allowed = f"exactly {least}" if least == most else f"{least} to {most:,}"
        raise ValueError(f"{problem} has {allowed} variables, not n_var={number:,}")
    return number
