"""A quadratic surface, fitted to scattered values by least squares."""

import math
from typing import NamedTuple

import numpy as np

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
    surfaces = [fitted(Z, values / spread) for values in scales if 0 < (spread := values.std()) < np.inf]
    return min(surfaces, key=lambda surface: surface.unexplained, default=None)


def fitted(Z: np.ndarray, values: np.ndarray) -> Surface:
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
    unexplained = residual**2 / (n_points - n_terms(n)) / values.var(ddof=1)
    return Surface(c[1 : n + 1], 2 * unit * c[n + 1 :].reshape(n, n), unexplained)
