"""The peak sidelobe of a symmetric linear array.

With u = cos θ − cos θ_s, the array factor AF(u) = Σ w_i cos 2πx_i u is even and falls from 1 at u = 0 to the
end of the main lobe. So the peak sidelobe is the largest |AF| over the stationary points with u > 0 and the
edge of the visible region. Those are found on cubics through the samples of AF and its slope, which also
reveal a shoulder on the main lobe that is narrower than the sampling step.
"""

import math

import numpy as np

from ...arrays import Array, cos_and_sin, times

# Samples for each period of the outermost element's cosine. With the phase step h = 2π/48, a cubic is within
# h⁴/384 < 1e-6 of AF, and its slope within h⁴/125 for each step.
_SAMPLES_A_PERIOD = 48
_SLOPE_ERROR = (2 * math.pi / _SAMPLES_A_PERIOD) ** 4 / 125
# A stationary point on a sample must not slip between the two cubics that meet there.
_OVERLAP = 0.02


def sample_points(outermost: float, steering: float) -> Array:
    """Equally spaced values of u, from the beam to the farther edge of the visible region."""
    edge = 1.0 + abs(math.cos(math.radians(steering)))
    return np.linspace(0.0, edge, max(math.ceil(_SAMPLES_A_PERIOD * outermost * edge), 2) + 1)


def peak_sidelobe(half: Array, weights: Array, u: Array) -> Array:
    """The peak sidelobe as a share of the main beam, for each row of one side's element positions."""
    cosines, sines = cos_and_sin(half[:, :, None], 2 * np.pi * u[1:])  # u = 0 is the beam itself
    value = times(weights, cosines)
    slope = times(half * (weights * (-2 * np.pi * u[1])), sines)
    inside = _stationary_heights(value, slope).max(axis=(0, 2))
    return np.minimum(np.maximum(inside, np.abs(value[:, -1])), 1.0)


def _stationary_heights(value: Array, slope: Array) -> Array:
    """|p| at both stationary points of each step's cubic p(t), 0 ≤ t ≤ 1; zero where there is none."""
    start, rise, s0, s1 = value[:, :-1], value[:, 1:] - value[:, :-1], slope[:, :-1], slope[:, 1:]
    cubic = s0 + s1 - 2.0 * rise
    square = rise - s0 - cubic
    discriminant = square * square - 3.0 * cubic * s0
    # A slope within its error of zero counts as stationary, so an optimiser cannot hide a shoulder there.
    exists = discriminant >= -3.0 * _SLOPE_ERROR * np.abs(cubic)
    root = np.sqrt(np.maximum(discriminant, 0.0))
    q = -(square + np.copysign(root, square))
    with np.errstate(divide="ignore", invalid="ignore"):
        first = q / (3.0 * cubic)
        t = np.stack((first, np.where(root > 0.0, s0 / q, first)))
    found = exists & (np.abs(t - 0.5) <= 0.5 + _OVERLAP)
    t = np.fmin(np.fmax(t, 0.0), 1.0)
    return np.abs(start + t * (s0 + t * (square + t * cubic))) * found
