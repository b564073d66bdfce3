"""The test functions that several suites use. Each maps an array of shape (..., D) to one of shape (...)."""

import numpy as np

from ..arrays import Array, cos, cos_and_sin, dot, following, ordinals, sin, sin_squared, total

TWO_PI = 2 * np.pi


def sphere(z: Array) -> Array:
    return dot(z, z)


def cigar(z: Array) -> Array:
    return np.square(z[..., 0]) + 1e6 * sphere(z[..., 1:])


def discus(z: Array) -> Array:
    return 1e6 * np.square(z[..., 0]) + sphere(z[..., 1:])


def schwefel_1_2(z: Array) -> Array:
    return sphere(z.cumsum(axis=-1))


def schwefel_2_21(z: Array) -> Array:
    return np.abs(z).max(axis=-1)


def schwefel_2_22(z: Array) -> Array:
    size = np.abs(z)
    with np.errstate(over="ignore", invalid="ignore"):
        product = size.prod(axis=-1)
    # With hundreds of variables the product can overflow before it meets a zero; fmax turns that NaN into 0.
    return total(size) + np.fmax(product, 0.0)


def rounded_sphere(z: Array) -> Array:
    return sphere(np.floor(z + 0.5))


def quartic(z: Array) -> Array:
    square = z * z
    square *= square
    return dot(square, ordinals(z))


def noisy_quartic(z: Array, rng: np.random.Generator) -> Array:
    return quartic(z) + rng.random(z.shape[:-1])


def _valley(z: Array, z_next: Array) -> Array:
    """The terms of Rosenbrock's function."""
    across = z * z
    across -= z_next
    across *= across
    across *= 100.0
    along = z - 1.0
    along *= along
    across += along
    return across


def rosenbrock(z: Array) -> Array:
    return total(_valley(z[..., :-1], z[..., 1:]))


def griewank_rosenbrock(z: Array) -> Array:
    t = _valley(z, following(z))
    return sphere(t) / 4000 + (z.shape[-1] - total(cos(t)))


def rastrigin(z: Array) -> Array:
    terms = cos(z, TWO_PI)
    terms *= -10.0
    terms += z * z
    terms += 10.0
    return total(terms)


def griewank(z: Array) -> Array:
    return sphere(z) / 4000 - cos(z, 1 / np.sqrt(ordinals(z))).prod(axis=-1) + 1.0


def ackley(z: Array) -> Array:
    n = z.shape[-1]
    funnel = 20.0 - 20.0 * np.exp(-0.2 * np.sqrt(sphere(z) / n))
    return funnel + (np.e - np.exp(total(cos(z, TWO_PI)) / n))


def weierstrass(z: Array) -> Array:
    """Σ_i Σ_k 2^−k (1 − cos 2π 3^k z_i), k = 0 … 20: the usual form with its ½ and its constant worked in."""
    phasor = np.empty(z.shape, dtype=complex)
    phasor.real, phasor.imag = cos_and_sin(z, TWO_PI)
    series = phasor.real.copy()
    square = np.empty_like(phasor)
    for _ in range(20):
        # Cubing a unit complex number triples its angle, at a fraction of the cost of a cosine.
        np.multiply(phasor, phasor, out=square)
        phasor *= square
        series += series  # Horner's rule: the k-th cosine ends with the weight 2^(20 − k).
        series += phasor.real
    return total((2**21 - 1) - series) / 2**20


def schaffer_f6(z: Array) -> Array:
    q = z * z
    q += following(q)
    damping = 1.0 + 0.001 * q
    damping *= damping
    return total(0.5 + (sin_squared(np.sqrt(q)) - 0.5) / damping)


def modified_schwefel(z: Array) -> Array:
    """The CEC suites' Schwefel function, folded back and penalised beyond ±500."""
    n = z.shape[-1]
    u = z + 420.9687462275036
    size = np.abs(u)
    excess = np.maximum(size - 500.0, 0.0)
    # Within ±500 the excess is 0 and this is |u|; beyond, it is 500 − (|u| mod 500).
    folded = np.minimum(size, 500.0)
    folded -= excess - 500.0 * np.floor(excess / 500.0)
    waves = dot(np.copysign(folded, u), sin(np.sqrt(folded)))
    return 418.9828872724338 * n - waves + sphere(excess) / (10_000 * n)


def happy_cat(z: Array) -> Array:
    n = z.shape[-1]
    squares = sphere(z)
    return np.sqrt(np.sqrt(np.abs(squares - n))) + (0.5 * squares + total(z)) / n + 0.5


def _wall(z: Array, edge: float) -> Array:
    """Σ u(z_i, edge, 100, 4) of the two penalised functions."""
    excess = np.maximum(np.abs(z) - edge, 0.0)
    excess *= excess
    return 100.0 * sphere(excess)


def penalised_1(z: Array) -> Array:
    offset = 0.25 * (z + 1.0)  # y − 1; sin² has period π, so it can stand for y there too
    ripple = 10.0 * sin_squared(offset, np.pi)
    offset *= offset
    inner = ripple[..., 0] + dot(offset[..., :-1], ripple[..., 1:]) + total(offset)
    return np.pi / z.shape[-1] * inner + _wall(z, 10.0)


def penalised_2(z: Array) -> Array:
    offset = z - 1.0
    ripple = sin_squared(offset, 3 * np.pi)
    last_ripple = sin_squared(offset[..., -1], TWO_PI)
    offset *= offset
    coupled = dot(offset[..., :-1], ripple[..., 1:]) + offset[..., -1] * last_ripple
    return 0.1 * (ripple[..., 0] + coupled + total(offset)) + _wall(z, 5.0)
