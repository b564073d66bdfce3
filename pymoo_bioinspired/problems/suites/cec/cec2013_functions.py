"""The base functions of CEC2013, as the organisers' program computes them where it departs from the report.

Each takes y = x − o and a `Frame`. A leading axis of y and of the frame holds several components at once.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from ...arrays import Array, cos, dot, ordinals, sin_squared, times, total
from .. import kernels


@dataclass(frozen=True, eq=False)
class Frame:
    """A component's shift o, and its matrices A and B transposed; None stands for the identity."""

    shift: Array
    first: Array | None
    second: Array | None

    def a(self, v: Array) -> Array:
        return v if self.first is None else times(v, self.first)

    def b(self, v: Array) -> Array:
        return v if self.second is None else times(v, self.second)


@cache
def _ramp(n_var: int, top: float) -> Array:
    """From 0 to `top` over the coordinates."""
    return top * np.arange(n_var) / (n_var - 1)


@cache
def _scales(n_var: int, alpha: float) -> Array:
    return alpha ** _ramp(n_var, 0.5)


def _scaled(v: Array, alpha: float) -> Array:
    """Λ_α v."""
    return v * _scales(v.shape[-1], alpha)


def _oscillated(v: Array) -> Array:
    """T_osz. The program applies it to the first and the last coordinate only."""
    result = v.copy()
    ends = result[..., :: v.shape[-1] - 1]
    h = np.log(np.maximum(np.abs(ends), 1e-300))
    positive = ends > 0
    waves = np.sin(np.where(positive, 10.0, 5.5) * h) + np.sin(np.where(positive, 7.9, 3.1) * h)
    ends *= np.exp(0.049 * waves)
    return result


def _skewed(v: Array, beta: float, fallback: Array) -> Array:
    """T_asy. Where v is not positive the program keeps the vector of the step before, not v."""
    size = np.abs(v)
    exponent = np.sqrt(size)
    exponent *= _ramp(v.shape[-1], beta)
    exponent += 1.0
    return np.where(v > 0, np.power(size, exponent, out=size), fallback)


def _turned_and_skewed(y: Array, frame: Frame) -> Array:
    return _skewed(frame.a(y), 0.5, y)


def _conditioned(y: Array, frame: Frame) -> Array:
    return frame.b(_scaled(_turned_and_skewed(y, frame), 10))


def sphere(y: Array, frame: Frame) -> Array:
    return kernels.sphere(y)


def elliptic(y: Array, frame: Frame) -> Array:
    return kernels.sphere(_scaled(_oscillated(frame.a(y)), 1e6))


def cigar(y: Array, frame: Frame) -> Array:
    return kernels.cigar(frame.b(_turned_and_skewed(y, frame)))


def discus(y: Array, frame: Frame) -> Array:
    return kernels.discus(_oscillated(frame.a(y)))


def powers(y: Array, frame: Frame) -> Array:
    exponents = 2.0 + np.floor(_ramp(y.shape[-1], 4.0))  # the program divides whole numbers
    return np.sqrt(total(np.power(np.abs(frame.a(y)), exponents)))


def rosenbrock(y: Array, frame: Frame) -> Array:
    return kernels.rosenbrock(frame.a(0.02048 * y) + 1.0)


def schaffer_f7(y: Array, frame: Frame) -> Array:
    squares = np.square(_conditioned(y, frame))
    root = np.sqrt(np.sqrt(squares[..., :-1] + squares[..., 1:]))
    return np.square(dot(root, 1.0 + sin_squared(np.power(root, 0.4), 50.0)) / root.shape[-1])


def ackley(y: Array, frame: Frame) -> Array:
    return kernels.ackley(_conditioned(y, frame))


def weierstrass(y: Array, frame: Frame) -> Array:
    return kernels.weierstrass(_conditioned(0.005 * y, frame))


def griewank(y: Array, frame: Frame) -> Array:
    return kernels.griewank(_scaled(frame.a(6.0 * y), 100))


def _rastrigin_from(u: Array, frame: Frame) -> Array:
    return kernels.rastrigin(frame.a(_scaled(frame.b(_skewed(_oscillated(u), 0.2, u)), 10)))


def rastrigin(y: Array, frame: Frame) -> Array:
    return _rastrigin_from(frame.a(0.0512 * y), frame)


def step_rastrigin(y: Array, frame: Frame) -> Array:
    u = frame.a(0.0512 * y)
    return _rastrigin_from(np.where(np.abs(u) > 0.5, 0.5 * np.floor(2.0 * u + 0.5), u), frame)


def schwefel(y: Array, frame: Frame) -> Array:
    return kernels.modified_schwefel(_scaled(frame.a(10.0 * y), 10))


def katsuura(y: Array, frame: Frame) -> Array:
    n = y.shape[-1]
    z = frame.b(_scaled(frame.a(0.05 * y), 100))
    distance = np.abs(z - np.rint(z))
    roughness, other_side = np.zeros_like(z), np.empty_like(z)
    for j in range(1, 33):
        # The distance to the nearest multiple of 2^−j follows from the one before, without rounding.
        np.subtract(2.0**-j, distance, out=other_side)
        np.minimum(distance, other_side, out=distance)
        roughness += distance
    product = (1.0 + ordinals(z) * roughness).prod(axis=-1)
    return 10 / n**2 * (np.power(product, 10 / n**1.2) - 1.0)


def lunacek(y: Array, frame: Frame) -> Array:
    n = y.shape[-1]
    depth = 1 - 1 / (2 * math.sqrt(n + 20) - 8.2)
    between_funnels = 2.5 + math.sqrt((2.5**2 - 1) / depth)  # μ₀ − μ₁
    t = y * np.where(frame.shift < 0, -0.2, 0.2)
    funnels = np.minimum(kernels.sphere(t), n + depth * kernels.sphere(t + between_funnels))
    return funnels + 10.0 * (n - total(cos(frame.b(_scaled(frame.a(t), 100)), kernels.TWO_PI)))


def griewank_rosenbrock(y: Array, frame: Frame) -> Array:
    return kernels.griewank_rosenbrock(0.05 * y + 1.0)  # the program discards its rotation


def schaffer_f6(y: Array, frame: Frame) -> Array:
    return kernels.schaffer_f6(frame.b(_turned_and_skewed(y, frame)))
