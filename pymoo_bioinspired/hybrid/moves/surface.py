"""A quadratic surface, fitted to scattered values by least squares."""

import math
from typing import NamedTuple

import numpy as np

Fit = tuple[np.ndarray, np.ndarray, float]  # the slope, the Hessian and the sum of squared residuals

# Up to this many variables, the normal equations are quicker than LSQR.
FEW_VARIABLES = 12
# It keeps them solvable where levels or a repair make terms alike.
RIDGE = 1e-6
# The points are nearly standard normal, so the terms are nearly orthonormal and LSQR needs few iterations.
ITERATIONS = 10
# Values are skewed when their upper half is this many times as wide as their lower half.
SKEWED = 2


class Surface(NamedTuple):
    """constant + slope·z + z·hessian·z / 2, and the share of the values' variance that it leaves over."""

    slope: np.ndarray
    hessian: np.ndarray
    unexplained: float


def n_terms(n_var: int) -> int:
    return (n_var + 1) * (n_var + 2) // 2


def best_fit(Z: np.ndarray, f: np.ndarray) -> Surface | None:
    """The surface through f, in units of its spread; None if the values are flat, or mostly not numbers.

    A failed value counts as the worst. Skewed ones are also tried on a log scale, which tames outliers.
    """
    finite = np.isfinite(f)
    if 2 * finite.sum() < len(f):
        return None
    f = np.where(finite, f, f[finite].max())
    f -= f.min()
    low, middle, high = np.sort(f)[[len(f) // 10, len(f) // 2, -len(f) // 10]]
    below, above = middle - low, high - middle
    scales = [f / max(f.max(), 1e-300)]  # so that its squares do not overflow
    if above > SKEWED * below > 0:
        scales.append(np.log(f + below * (below / (above - 0.75 * SKEWED * below))))
    scales = [(values - values.mean()) / spread for values in scales if 0 < (spread := values.std()) < np.inf]
    return min(fitted(Z, np.array(scales)), key=lambda surface: surface.unexplained) if scales else None


def fitted(Z: np.ndarray, rows: np.ndarray) -> list[Surface]:
    """A surface for each row of values."""
    n_points, n = Z.shape
    fits = _directly(Z, rows) if n <= FEW_VARIABLES else [_by_iteration(Z, values) for values in rows]
    return [
        Surface(slope, hessian, squares / (n_points - n_terms(n)) / values.var(ddof=1))
        for (slope, hessian, squares), values in zip(fits, rows, strict=True)
    ]


def _directly(Z: np.ndarray, rows: np.ndarray) -> list[Fit]:
    n_points, n = Z.shape
    terms = np.empty((n_terms(n), n_points))
    terms[0], terms[1 : n + 1] = 1, Z.T
    upper = i, j = np.triu_indices(n)
    np.multiply(terms[1 + i], terms[1 + j], out=terms[n + 1 :])
    normal = terms.dot(terms.T)
    normal.flat[:: len(normal) + 1] += RIDGE * normal.diagonal().max()
    coefficients = np.linalg.solve(normal, terms.dot(rows.T)).T
    fits = []
    for c, residuals in zip(coefficients, rows - coefficients.dot(terms), strict=True):
        half = np.zeros((n, n))
        half[upper] = c[n + 1 :]
        fits.append((c[1 : n + 1], half + half.T, residuals.dot(residuals)))
    return fits


def _by_iteration(Z: np.ndarray, values: np.ndarray) -> Fit:
    """No matrix of all the terms is built, so the fit costs D² a point and not D⁴."""
    from scipy.sparse.linalg import LinearOperator, lsqr  # it would slow the import of the package

    n_points, n = Z.shape
    unit = math.sqrt(0.5)  # gives each quadratic term a variance of 1

    def predict(c: np.ndarray) -> np.ndarray:
        bend = unit * c[n + 1 :].reshape(n, n)
        return c[0] - bend.trace() + Z.dot(c[1 : n + 1]) + np.einsum("ij,ij->i", Z.dot(bend), Z)

    def transposed(residuals: np.ndarray) -> np.ndarray:
        total, bend = residuals.sum(), (Z.T * residuals).dot(Z)
        bend.flat[:: n + 1] -= total
        return np.concatenate(([total], residuals.dot(Z), unit * bend.ravel()))

    terms = LinearOperator((n_points, 1 + n + n * n), predict, transposed, dtype=float)
    c, _, _, residual = lsqr(terms, values - values.mean(), atol=1e-3, btol=1e-3, iter_lim=ITERATIONS)[:4]
    return c[1 : n + 1], 2 * unit * c[n + 1 :].reshape(n, n), residual**2
