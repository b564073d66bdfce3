"""Placing the elements of an aperiodic antenna array (FDO paper, eqs. 7 to 9)."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ....core.checks import check_choice, check_int, check_number
from ...arrays import Array, in_blocks, total
from ...base import BoxProblem, Optimum, check_array, check_vector
from .sidelobes import peak_sidelobe, sample_points

MAX_ELEMENTS = 256
MAX_APERTURE = 256.0

_PAPER_ARRAY = (10, 4.5, 0.25, 90.0)
_PAPER_OPTIMUM = (0.2146531729, 0.5998216962, 1.0611630047, 1.5869641527)
_PENALTY = 100.0
_FLOOR = 1e-15  # −300 dB, in place of the −∞ of an exact null
_ROUNDING = 1e-12  # 0.35 − 0.1 is a gap of 0.25, although not in floating point


class Antenna(BoxProblem):
    """Minimise the peak sidelobe level, in dB, of a symmetric linear array of equal isotropic elements.

    The variables are the distances from the centre of one side's free elements, in wavelengths and in any
    order. The outermost pair is fixed at ±aperture/2, and an odd array has one element fixed at the centre.
    The main lobe ends at the first minimum of the pattern on each side of the beam. The defaults give the
    array of the FDO and IFDO papers, whose optimum is −19.714 dB.

    Args:
        n_elements: The number of elements in the whole array, 4 to 256.
        aperture: The distance between the outermost elements, in wavelengths, up to 256.
        min_spacing: The least distance between neighbours, in wavelengths.
        steering: The beam's angle from the array's axis, 0 to 180 degrees; 90 is broadside.
        constraints: With "penalty", a layout that breaks the spacing scores 100 × (1 + the sum of its
            shortfalls in wavelengths), and any other at most 0. With "explicit", the objective is always the
            level, and pymoo gets the shortfall of each gap, from the centre outwards, as G.
    """

    def __init__(
        self,
        *,
        n_elements: int = 10,
        aperture: float = 4.5,
        min_spacing: float = 0.25,
        steering: float = 90.0,
        constraints: str = "penalty",
    ) -> None:
        self.n_elements = check_int("n_elements", n_elements, 4, MAX_ELEMENTS)
        self.aperture = check_number("aperture", aperture, 0, MAX_APERTURE, above=True)
        self.min_spacing = check_number("min_spacing", min_spacing, 0)
        self.steering = check_number("steering", steering, 0, 180)
        explicit = check_choice("constraints", constraints, ("penalty", "explicit")) == "explicit"
        needed = (self.n_elements - 1) * self.min_spacing
        if needed > self.aperture + _ROUNDING:
            raise ValueError(
                f"{self.n_elements} elements with min_spacing={self.min_spacing:g} need an aperture of at "
                f"least {needed:g} wavelengths, not {self.aperture:g}"
            )
        n_var, has_centre = divmod(self.n_elements - 2, 2)
        self._u = sample_points(self.aperture / 2, self.steering)
        # Each position stands for a mirrored pair, but for the one at the centre.
        self._weights = np.array([1.0] * has_centre + [2.0] * (n_var + 1)) / self.n_elements
        self._least_gaps = np.full(n_var + 1, self.min_spacing)
        if not has_centre:
            self._least_gaps[0] /= 2
        super().__init__("antenna", n_var, 0.0, self.aperture / 2, n_ieq_constr=(n_var + 1) * explicit)

    def positions(self, x: ArrayLike) -> Array:
        """Where all `n_elements` elements of the layout `x` stand, in wavelengths, in rising order."""
        half = self._half(self._check_layout(x))[0]
        return np.concatenate((-half[::-1][: self.n_elements // 2], half))

    def pattern(self, x: ArrayLike, angles: ArrayLike) -> Array:
        """The pattern of the layout `x` in dB below the main beam, at `angles` in degrees from the axis."""
        u = np.cos(np.radians(check_array("angles", angles))) - np.cos(np.radians(self.steering))
        half = self._half(self._check_layout(x))[0]
        factor = sum(w * np.cos(2 * np.pi * place * u) for w, place in zip(self._weights, half, strict=True))
        return _decibels(np.abs(factor))

    def sidelobe_level(self, x: ArrayLike) -> float:
        """The peak sidelobe level of the layout `x` in dB, without any penalty."""
        return float(self._levels(self._check_layout(x))[0])

    def _check_layout(self, x: ArrayLike) -> Array:
        layout = check_vector("x", x, self.n_var)
        if layout.min() < 0 or layout.max() > self.aperture / 2:
            raise ValueError(f"x must lie between 0 and {self.aperture / 2:g} wavelengths from the centre")
        return layout[None]

    def _half(self, x: Array) -> Array:
        """One side's elements, the fixed ones included, from the centre outwards."""
        half = np.zeros((len(x), len(self._weights)))
        half[:, -1] = self.aperture / 2
        half[:, -1 - self.n_var : -1] = np.sort(x, axis=1)
        return half

    def _shortfalls(self, x: Array) -> Array:
        """By how much each gap is too small (eq. 7)."""
        edges = self._half(x)[:, -1 - self.n_var :]
        shortfalls = (self._least_gaps - _ROUNDING) - edges
        shortfalls[:, 1:] += edges[:, :-1]
        return shortfalls

    def _levels(self, x: Array) -> Array:
        """Eqs. 8 and 9, relative to the main beam."""
        footprint = len(self._weights) * len(self._u) // 2
        return _decibels(
            in_blocks(lambda h: peak_sidelobe(h, self._weights, self._u), self._half(x), footprint)
        )

    def _objective(self, x: Array) -> Array:
        violation = total(np.maximum(self._shortfalls(x), 0.0))
        feasible = violation == 0.0
        values = _PENALTY * (1.0 + violation)
        if feasible.any():
            values[feasible] = self._levels(x[feasible])
        return values

    def _evaluate(self, x: ArrayLike, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        layouts = np.asarray(x, dtype=float)
        if self.has_constraints():
            out["F"], out["G"] = self._levels(layouts), self._shortfalls(layouts)
        else:
            out["F"] = self._objective(layouts)

    def _optimum(self) -> Optimum | None:
        if (self.n_elements, self.aperture, self.min_spacing, self.steering) != _PAPER_ARRAY:
            return None
        return np.array(_PAPER_OPTIMUM), self.sidelobe_level(_PAPER_OPTIMUM)


def _decibels(amplitude: Array) -> Array:
    return 20.0 * np.log10(np.maximum(amplitude, _FLOOR))
