"""The half-power beamwidth of a symmetric linear array, with u and AF as in sidelobes.py."""

import math

import numpy as np

from ...arrays import Array, dot

_HALF_POWER = math.sqrt(0.5)
_CLOSE = 1e-13


def half_power_width(half: Array, weights: Array, steering: float) -> Array:
    """The degrees between the half-power points, for each row of one side's element positions.

    On a side where the pattern never falls so far, the beam reaches the array's axis.
    """
    beam = math.cos(math.radians(steering))
    u = _first_half_power(2 * np.pi * half, weights, 1.0 + abs(beam))
    return np.degrees(np.arccos(np.maximum(beam - u, -1.0)) - np.arccos(np.minimum(beam + u, 1.0)))


def _first_half_power(frequencies: Array, weights: Array, edge: float) -> Array:
    """Each step goes to the root of a parabola that lies under AF, so none can pass the first crossing."""
    greatest_curvature = dot(weights, frequencies**2)
    u = np.zeros(len(frequencies))
    going = np.arange(len(u))
    while len(going):
        phases, curvature = frequencies[going] * u[going, None], greatest_curvature[going]
        height = np.maximum(dot(weights, np.cos(phases)) - _HALF_POWER, 0.0)
        slope = -dot(weights, frequencies[going] * np.sin(phases))
        u[going] += (slope + np.sqrt(slope**2 + 2 * curvature * height)) / curvature
        going = going[(height > _CLOSE) & (u[going] < edge)]
    return u
