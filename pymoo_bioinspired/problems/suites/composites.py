"""The six composite functions of Liang, Suganthan and Deb (IEEE Swarm Intelligence Symposium, 2005).

The optima and rotations are drawn from a fixed seed, so these are other instances of the same construction.
"""

from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from ..arrays import Array, Kernel, dot, in_blocks, times, total
from .kernels import ackley, griewank, rastrigin, sphere, weierstrass

N_COMPONENTS = 10
MAX_N_VAR = 500
_HEIGHT = 2000.0
_BIASES = 100.0 * np.arange(N_COMPONENTS)


@dataclass(frozen=True)
class Composite:
    """A kernel that blends ten components.

    Attributes:
        number: 1 to 6; it seeds the optima and the rotations.
        parts: Kernels with their stretch λ/σ. They share the ten components equally, in order.
        widths: Each component's σ.
    """

    number: int
    parts: tuple[tuple[Kernel, float], ...]
    widths: tuple[float, ...] = (1.0,) * N_COMPONENTS

    def __call__(self, x: Array) -> Array:
        instance = _instance(self, x.shape[-1])
        return in_blocks(partial(_blend, instance), x, x.shape[-1] * N_COMPONENTS // len(self.parts))

    def best(self, n_var: int) -> Array:
        """The global minimiser."""
        return _instance(self, n_var).optima[0]


def draw(number: int, n_var: int) -> tuple[Array, Array]:
    """The ten optima and the ten orthogonal matrices of a composite."""
    rng = np.random.RandomState([2005, number, n_var])  # NumPy keeps this generator's stream for good.
    optima = rng.uniform(-4.5, 4.5, (N_COMPONENTS, n_var))
    optima[-1] = 0.0
    if number == 1:
        return optima, np.tile(np.eye(n_var), (N_COMPONENTS, 1, 1))
    q, r = np.linalg.qr(rng.standard_normal((N_COMPONENTS, n_var, n_var)))
    # QR leaves each column's sign to LAPACK; this fixes it.
    return optima, q * np.sign(np.diagonal(r, axis1=1, axis2=2))[:, None, :]


class _Part:
    """Components with one kernel, their matrices side by side so that one product serves them all."""

    def __init__(self, kernel: Kernel, optima: Array, matrices: Array) -> None:
        self.kernel = kernel
        self.matrix = np.hstack(list(matrices))
        self.shape = optima.shape
        self.offsets = np.array([self._turned(optima)[k, k] for k in range(len(optima))])
        self.normalisers = kernel(self._turned(np.full((1, optima.shape[1]), 5.0)))[0]

    def _turned(self, x: Array) -> Array:
        return times(x, self.matrix).reshape(len(x), *self.shape)

    def __call__(self, x: Array) -> Array:
        z = self._turned(x)
        z -= self.offsets
        return self.kernel(z)


class _Instance:
    """A composite's data in one dimension."""

    def __init__(self, composite: Composite, n_var: int) -> None:
        self.optima, matrices = draw(composite.number, n_var)
        widths = np.array(composite.widths)
        shares = np.split(np.arange(N_COMPONENTS), len(composite.parts))
        self.parts = [
            _Part(kernel, self.optima[share], matrices[share] / (stretch * widths[share, None, None]))
            for (kernel, stretch), share in zip(composite.parts, shares, strict=True)
        ]
        self.scales = _HEIGHT / np.concatenate([part.normalisers for part in self.parts])
        self.decay = -1 / (2 * n_var * widths**2)


_instance = lru_cache(maxsize=12)(_Instance)


def _blend(instance: _Instance, x: Array) -> Array:
    log_weights = sphere(x[:, None, :] - instance.optima) * instance.decay
    largest = log_weights.max(axis=1, keepdims=True)
    # Weights relative to the largest cannot all underflow, however far away x is.
    weights = np.exp(log_weights - largest)
    weights *= np.where(log_weights == largest, 1.0, -np.expm1(10 * largest))
    values = np.concatenate([part(x) for part in instance.parts], axis=1)
    return dot(weights, values * instance.scales + _BIASES) / total(weights)


_CF5_PARTS = ((rastrigin, 0.2), (weierstrass, 10.0), (griewank, 0.05), (ackley, 5 / 32), (sphere, 0.05))

COMPOSITES = (
    Composite(1, ((sphere, 0.05),)),
    Composite(2, ((griewank, 0.05),)),
    Composite(3, ((griewank, 1.0),)),  # as the FDO papers print it; Liang et al.'s program has Rastrigin
    Composite(4, ((ackley, 5 / 32), (rastrigin, 1.0), (weierstrass, 10.0), (griewank, 0.05), (sphere, 0.05))),
    Composite(5, _CF5_PARTS),
    Composite(6, _CF5_PARTS, widths=tuple((k + 1) / 10 for k in range(N_COMPONENTS))),
)
