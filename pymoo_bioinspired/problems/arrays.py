"""Array steps that the objectives share.

Each works along the last axis and treats every row alike, so a point's value does not depend on its batch.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Kernel = Callable[[Array], Array]

# Temporaries of this many numbers stay in the processor's cache and come from the allocator's free list.
BLOCK_SIZE = 12_000


def in_blocks(function: Kernel, x: Array, footprint: int) -> Array:
    """`function(x)`, a few rows at a time; `footprint` is the size of its temporaries for one row."""
    rows = max(1, BLOCK_SIZE // footprint)
    if len(x) <= rows:
        return function(x)
    return np.concatenate([function(x[start : start + rows]) for start in range(0, len(x), rows)])


def total(z: Array) -> Array:
    """Σ z_i. On short rows einsum is several times faster than `sum`."""
    return np.einsum("...i->...", z)


def dot(a: Array, b: Array) -> Array:
    """Σ a_i b_i."""
    return np.einsum("...i,...i->...", a, b)


def times(z: Array, matrix: Array) -> Array:
    """Each row times the matrix. One product for the whole batch would round by the batch's size."""
    return (z[..., None, :] @ matrix)[..., 0, :]


def following(z: Array) -> Array:
    """z_{i+1}, with the first coordinate after the last."""
    return np.concatenate((z[..., 1:], z[..., :1]), axis=-1)


def ordinals(z: Array) -> Array:
    """1, 2, … D."""
    return np.arange(1.0, z.shape[-1] + 1)


# NumPy has a SIMD tangent for doubles (on AVX-512) but computes sines and cosines one by one, at six times
# the cost. So these come from t = tan(angle / 2), with an absolute error of a few 1e-16.


def cos(z: Array, frequency: float | Array = 1.0) -> Array:
    """cos(frequency · z) = 2 / (1 + t²) − 1."""
    t = z * (0.5 * frequency)
    np.tan(t, out=t)
    t *= t
    t += 1.0
    np.divide(2.0, t, out=t)
    t -= 1.0
    return t


def sin(z: Array) -> Array:
    """sin z = 2t / (1 + t²)."""
    t = np.tan(0.5 * z)
    divisor = t * t
    divisor += 1.0
    t += t
    t /= divisor
    return t


def sin_squared(z: Array, frequency: float = 1.0) -> Array:
    """sin²(frequency · z), from the tangent of the whole angle."""
    t = z * frequency
    np.tan(t, out=t)
    t *= t
    t /= t + 1.0
    return t


def cos_and_sin(z: Array, frequency: float | Array) -> tuple[Array, Array]:
    """cos(frequency · z) and sin(frequency · z), from one tangent."""
    t = z * (0.5 * frequency)
    np.tan(t, out=t)
    ratio = t * t
    ratio += 1.0
    np.divide(2.0, ratio, out=ratio)
    t *= ratio
    ratio -= 1.0
    return ratio, t
