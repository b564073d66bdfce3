"""The objective and the constraints of each design, in the symbols of its source.

A constraint is a ratio to its limit, less 1, so 0.01 is one per cent over the limit in every problem.
"""

import math

import numpy as np

from ...arrays import Array

Values = tuple[Array, list[Array]]

_ROOT_2 = math.sqrt(2)


def welded_beam(h: Array, length: Array, t: Array, b: Array) -> Values:
    """Ragsdell and Phillips 1976, in the form of Coello 2000."""
    P, L, E, G = 6000, 14, 30e6, 12e6  # the load, the overhang and the two moduli
    R = np.sqrt(length**2 / 4 + (h + t) ** 2 / 4)
    J = 2 * _ROOT_2 * h * length * (length**2 / 12 + (h + t) ** 2 / 4)
    direct, torsional = P / (_ROOT_2 * h * length), P * (L + length / 2) * R / J
    shear = np.sqrt(direct**2 + direct * torsional * length / R + torsional**2)
    buckling_load = 4.013 * E * t * b**3 / (6 * L**2) * (1 - t / (2 * L) * math.sqrt(E / (4 * G)))
    bar_cost = 0.04811 * t * b * (L + length)
    return 1.10471 * h**2 * length + bar_cost, [
        shear / 13_600 - 1,
        6 * P * L / (b * t**2) / 30_000 - 1,
        h / b - 1,
        (0.10471 * h**2 + bar_cost) / 5 - 1,
        1 - h / 0.125,
        4 * P * L**3 / (E * t**3 * b) / 0.25 - 1,
        1 - buckling_load / P,
    ]


def pressure_vessel(Ts: Array, Th: Array, R: Array, L: Array) -> Values:
    """Sandgren 1990; Kannan and Kramer 1994."""
    cost = 0.6224 * Ts * R * L + 1.7781 * Th * R**2 + 3.1661 * Ts**2 * L + 19.84 * Ts**2 * R
    volume = np.pi * R**2 * L + 4 / 3 * np.pi * R**3
    return cost, [0.0193 * R / Ts - 1, 0.00954 * R / Th - 1, 1 - volume / 1_296_000, L / 240 - 1]


def spring(d: Array, D: Array, N: Array) -> Values:
    """Belegundu 1982; Arora 1989."""
    return (N + 2) * D * d**2, [
        1 - D**3 * N / (71_785 * d**4),
        (4 * D**2 - d * D) / (12_566 * d**3 * (D - d)) + 1 / (5108 * d**2) - 1,
        1 - 140.45 * d / (D**2 * N),
        (d + D) / 1.5 - 1,
    ]


def speed_reducer(b: Array, m: Array, z: Array, l1: Array, l2: Array, d1: Array, d2: Array) -> Values:
    """Golinski 1970, 1973."""
    gears = 0.7854 * b * m**2 * (3.3333 * z**2 + 14.9334 * z - 43.0934)
    shafts = 7.4777 * (d1**3 + d2**3) + 0.7854 * (l1 * d1**2 + l2 * d2**2)
    pinion = m * z  # its diameter
    return gears - 1.508 * b * (d1**2 + d2**2) + shafts, [
        27 / (b * m * pinion) - 1,
        397.5 / (b * pinion**2) - 1,
        1.93 * l1**3 / (pinion * d1**4) - 1,
        1.93 * l2**3 / (pinion * d2**4) - 1,
        np.sqrt((745 * l1 / pinion) ** 2 + 16.9e6) / (110 * d1**3) - 1,
        np.sqrt((745 * l2 / pinion) ** 2 + 157.5e6) / (85 * d2**3) - 1,
        pinion / 40 - 1,
        5 * m / b - 1,
        b / (12 * m) - 1,
        (1.5 * d1 + 1.9) / l1 - 1,
        (1.1 * d2 + 1.9) / l2 - 1,
    ]


def three_bar_truss(A1: Array, A2: Array) -> Values:
    """Nowacki 1974; Ray and Saini 2001."""
    P, S = 2, 2  # the load and the greatest stress
    Q = _ROOT_2 * A1**2 + 2 * A1 * A2
    return 100 * (2 * _ROOT_2 * A1 + A2), [
        P * (_ROOT_2 * A1 + A2) / Q / S - 1,
        P * A2 / Q / S - 1,
        P / (A1 + _ROOT_2 * A2) / S - 1,
    ]


def gear_train(a: Array, b: Array, c: Array, d: Array) -> Values:
    """Sandgren 1990."""
    return (1 / 6.931 - b * c / (a * d)) ** 2, []


def cantilever(x1: Array, x2: Array, x3: Array, x4: Array, x5: Array) -> Values:
    """Fleury and Braibant 1986; Svanberg 1987."""
    return 0.0624 * (x1 + x2 + x3 + x4 + x5), [
        61 / x1**3 + 37 / x2**3 + 19 / x3**3 + 7 / x4**3 + 1 / x5**3 - 1
    ]


def tubular_column(d: Array, t: Array) -> Values:
    """Rao 1996."""
    P, S, E, L = 2500, 500, 0.85e6, 250  # the load, the yield stress, the modulus and the length
    return 9.82 * d * t + 2 * d, [
        P / (np.pi * d * t * S) - 1,
        8 * P * L**2 / (np.pi**3 * E * d * t * (d**2 + t**2)) - 1,
    ]
