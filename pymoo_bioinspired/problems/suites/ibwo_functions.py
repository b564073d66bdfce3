"""The 39 functions of the IBWO paper (its Tables 1 and 2), with the corrections in docs/problems.md."""

import numpy as np

from ..arrays import Array, Kernel, cos, dot, ordinals, sin, total
from ..minima import along_each_axis, least_on_interval, nearest_to_origin
from . import kernels
from .benchmark import MAX_N_VAR, Function, builders
from .kernels import sphere

_PLANE = (2, 2)
_TWO_OR_MORE = (2, MAX_N_VAR)
_ADJIMAN_BOX = ((-1.0, -1.0), (2.0, 1.0))


def _rising_powers(z: Array, extra: float) -> Array:
    """|z_i|^(i + extra); infinite where hundreds of variables make it too large."""
    with np.errstate(over="ignore"):
        return np.power(np.abs(z), ordinals(z) + extra)


def _powell_sum(z: Array) -> Array:
    return total(_rising_powers(z, 1.0))


def _hgbat(z: Array) -> Array:
    squares, plain = sphere(z), total(z)
    return np.sqrt(np.abs(squares * squares - plain * plain)) + (0.5 * squares + plain) / z.shape[-1] + 0.5


def _wavy(z: Array) -> Array:
    return 1.0 - dot(cos(z, 10.0), np.exp(-0.5 * z * z)) / z.shape[-1]


def _alpine(z: Array) -> Array:
    return total(np.abs(z * (sin(z) + 0.1)))


def _csendes(z: Array) -> Array:
    cube = z * z * z
    # Where the cube underflows the term is 0 whatever the sine, and 1/z might not be finite.
    return dot(cube * cube, 2.0 + sin(1.0 / np.where(cube == 0.0, 1.0, z)))


def _rotated_ellipse(z: Array) -> Array:
    x, y = z.T
    return 7 * x * x - 6 * np.sqrt(3) * x * y + 13 * y * y


def _rotated_ellipse_2(z: Array) -> Array:
    x, y = z.T
    return x * x - x * y + y * y


def _sum_squares(z: Array) -> Array:
    return dot(z * z, ordinals(z))


def _step(z: Array) -> Array:
    return total(np.floor(np.abs(z)))


def _schwefel(z: Array) -> Array:
    return total(418.9829 - z * sin(np.sqrt(np.abs(z))))


def _yang(z: Array) -> Array:
    """Xin-She Yang's first function with every ε at 1."""
    return total(_rising_powers(z, 0.0))


def _noisy_yang(z: Array, rng: np.random.Generator) -> Array:
    return dot(rng.random(z.shape), _rising_powers(z, 0.0))


def _schaffer(z: Array) -> Array:
    q = np.square(sphere(z))
    return 0.5 + (np.square(np.sin(q)) - 0.5) / (1.0 + 0.001 * q)


def _adjiman(z: Array) -> Array:
    x, y = z.T
    return np.cos(x) * np.sin(y) - x / (y * y + 1.0)


def _adjiman_best(kernel: Kernel, low: Array, high: Array) -> Array | None:
    """In the printed box the minimum lies on the edge x₁ = 2."""
    if not np.array_equal((low, high), _ADJIMAN_BOX):
        return None
    y = least_on_interval(lambda t: kernel(np.column_stack((np.full_like(t, 2.0), t))), -1.0, 1.0)
    return np.array([2.0, y])


def _bartels_conn(z: Array) -> Array:
    x, y = z.T
    return np.abs(x * x + y * y + x * y) + np.abs(np.sin(x)) + np.abs(np.cos(y))


def _ackley_2(z: Array) -> Array:
    return -200.0 * np.exp(-0.02 * np.sqrt(sphere(z)))


def _egg_crate(z: Array) -> Array:
    return sphere(z) + 25.0 * sphere(sin(z))


def _two_sines(z: Array) -> Array:
    x, y = z.T
    return x * np.sin(4 * x) + 1.1 * y * np.sin(2 * y)


def _two_sines_best(kernel: Kernel, low: Array, high: Array) -> Array:
    x = least_on_interval(lambda t: kernel(np.outer(t, (1.0, 0.0))), low[0], high[0])
    y = least_on_interval(lambda t: kernel(np.outer(t, (0.0, 1.0))), low[1], high[1])
    return np.array([x, y])


def _powell_singular(z: Array) -> Array:
    a, b, c, d = z[:, :-3], z[:, 1:-2], z[:, 2:-1], z[:, 3:]
    quadratic = sphere(a + 10 * b) + 5 * sphere(c - d)
    return quadratic + sphere(np.square(b - 2 * c)) + 10 * sphere(np.square(a - d))


def _quintic(z: Array) -> Array:
    value = z - 3.0
    for coefficient in (4.0, 2.0, -10.0, -4.0):
        value *= z
        value += coefficient
    return total(np.abs(value))


def _qing(z: Array) -> Array:
    return sphere(z * z - ordinals(z))


def _qing_best(n_var: int) -> Array:
    return np.sqrt(np.arange(1.0, n_var + 1))


def _salomon(z: Array) -> Array:
    radius = np.sqrt(sphere(z))
    return 1.0 - np.cos(2 * np.pi * radius) + 0.1 * radius


def _dixon_price(z: Array) -> Array:
    links = 2.0 * np.square(z[:, 1:]) - z[:, :-1]
    return np.square(z[:, 0] - 1.0) + dot(links * links, ordinals(z)[1:])


def _dixon_price_best(n_var: int) -> Array:
    return np.exp2(np.exp2(-np.arange(float(n_var))) - 1.0)


FUNCTIONS = {
    1: Function(_powell_sum, (-5.12, 5.12), search=nearest_to_origin),
    2: Function(kernels.cigar, (-5.12, 5.12), search=nearest_to_origin),
    3: Function(kernels.discus, (-5.12, 5.12), search=nearest_to_origin),
    4: Function(kernels.rosenbrock, (-30, 30), best=1.0, dimensions=_TWO_OR_MORE),
    5: Function(kernels.ackley, (-35, 35)),
    6: Function(kernels.griewank, (-100, 100)),
    7: Function(kernels.rastrigin, (-5.12, 5.12)),
    8: Function(kernels.happy_cat, (-5.12, 5.12), best=-1.0),
    9: Function(_hgbat, (-5.12, 5.12), best=-1.0),
    10: Function(kernels.griewank_rosenbrock, (-5.12, 5.12), best=1.0, dimensions=_TWO_OR_MORE),
    11: Function(kernels.schaffer_f6, (-5.12, 5.12), dimensions=_TWO_OR_MORE),
    12: Function(_wavy, (-np.pi, np.pi)),
    13: Function(sphere, (-5.12, 5.12), search=nearest_to_origin),
    14: Function(kernels.penalised_1, (-50, 50), best=-1.0),
    15: Function(kernels.penalised_2, (-50, 50), best=1.0),
    16: Function(kernels.quartic, (-1.28, 1.28), search=nearest_to_origin, noisy=kernels.noisy_quartic),
    17: Function(kernels.schwefel_1_2, (-100, 100)),
    18: Function(kernels.schwefel_2_21, (-100, 100), search=nearest_to_origin),
    19: Function(kernels.schwefel_2_22, (-10, 10), search=nearest_to_origin),
    20: Function(kernels.rounded_sphere, (-200, 200), search=nearest_to_origin),
    21: Function(_alpine, (-10, 10)),
    22: Function(_csendes, (-1, 1)),
    23: Function(_rotated_ellipse, (-500, 500), dimensions=_PLANE),
    24: Function(_rotated_ellipse_2, (-500, 500), dimensions=_PLANE),
    25: Function(_sum_squares, (-10, 10), search=nearest_to_origin),
    26: Function(_step, (-100, 100), search=nearest_to_origin),
    27: Function(_schwefel, (-500, 500), best=None, search=along_each_axis),
    28: Function(_yang, (-5, 5), noisy=_noisy_yang),
    29: Function(_schaffer, (-100, 100), dimensions=_PLANE),
    30: Function(_adjiman, _ADJIMAN_BOX, best=None, search=_adjiman_best, dimensions=_PLANE),
    31: Function(_bartels_conn, (-500, 500), least=1.0, dimensions=_PLANE),
    32: Function(_ackley_2, (-500, 500), least=-200.0, search=nearest_to_origin, dimensions=_PLANE),
    33: Function(_egg_crate, (-2 * np.pi, 2 * np.pi), dimensions=_PLANE),
    34: Function(_two_sines, (0, 10), best=None, search=_two_sines_best, dimensions=_PLANE),
    35: Function(_powell_singular, (-4, 5), dimensions=(4, MAX_N_VAR)),
    36: Function(_quintic, (-10, 10), best=-1.0),
    37: Function(_qing, (-500, 500), best=_qing_best),
    38: Function(_salomon, (-100, 100)),
    39: Function(_dixon_price, (-10, 10), best=_dixon_price_best, dimensions=_TWO_OR_MORE),
}

PROBLEMS = builders({f"bwo-f{number}": function for number, function in FUNCTIONS.items()})
