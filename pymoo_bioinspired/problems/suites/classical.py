"""TF1 to TF19 of the FDO and IFDO papers (Tables 3 to 5 of the IFDO paper)."""

import numpy as np

from ..arrays import Array, Kernel, dot, sin
from ..minima import along_each_axis, nearest_to_origin
from . import composites, kernels
from .benchmark import MAX_N_VAR, Function, builders


def _squared_schwefel(z: Array) -> Array:
    return -dot(z * z, sin(np.sqrt(np.abs(z))))


def _foot_of_the_wall(kernel: Kernel, low: Array, high: Array) -> Array | None:
    """From |z| = 20 on, the quartic penalty is far steeper than any ripple, so the nearest corner is best."""
    corner = nearest_to_origin(kernel, low, high)
    return corner if np.all(np.abs(corner) >= 20) else None


FUNCTIONS = {
    "tf1": Function(kernels.sphere, (-100, 100), shift=30, search=nearest_to_origin),
    "tf2": Function(kernels.schwefel_2_22, (-10, 10), shift=3, search=nearest_to_origin),
    "tf3": Function(kernels.schwefel_1_2, (-100, 100), shift=30),
    "tf4": Function(kernels.schwefel_2_21, (-100, 100), shift=30, search=nearest_to_origin),
    "tf5": Function(kernels.rosenbrock, (-30, 30), shift=15, best=1.0, dimensions=(2, MAX_N_VAR)),
    "tf6": Function(kernels.rounded_sphere, (-100, 100), shift=750, search=nearest_to_origin),
    "tf7": Function(
        kernels.quartic, (-1.28, 1.28), shift=0.25, search=nearest_to_origin, noisy=kernels.noisy_quartic
    ),
    "tf8": Function(_squared_schwefel, (-500, 500), shift=300, best=None, search=along_each_axis),
    "tf9": Function(kernels.rastrigin, (-5.12, 5.12), shift=2),
    "tf10": Function(kernels.ackley, (-32, 32)),
    "tf11": Function(kernels.griewank, (-600, 600), shift=400),
    "tf12": Function(kernels.penalised_1, (-50, 50), shift=30, best=-1.0, search=_foot_of_the_wall),
    "tf13": Function(kernels.penalised_2, (-50, 50), shift=100, best=1.0, search=_foot_of_the_wall),
} | {
    f"tf{13 + blend.number}": Function(blend, (-5, 5), best=blend.best, dimensions=(2, composites.MAX_N_VAR))
    for blend in composites.COMPOSITES
}

PROBLEMS = builders(FUNCTIONS)
