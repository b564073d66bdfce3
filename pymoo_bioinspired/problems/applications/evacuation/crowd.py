"""The people of the evacuation problem: their speeds, a generated crowd, and a user's own."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Array
from ...checks import check_array, check_vector

MAX_PEOPLE = 100_000
SPEED_RANGE = (0.1, 10.0)
AGE_RANGE = (0.0, 120.0)

# Slowest and fastest walk in m/s for the classes under 30, 30 to 50, over 50 and impaired: the ranges of
# IMO MSC.1/Circ.1533, taken at second hand.
_WOMEN = np.array([(0.93, 1.55), (0.71, 1.19), (0.56, 0.94), (0.37, 0.71)])
_MEN = np.array([(1.11, 1.85), (0.97, 1.62), (0.84, 1.40), (0.55, 1.06)])
_CLUSTER_SHARES = (0.5, 0.3, 0.2)


@dataclass(frozen=True, eq=False)
class Crowd:
    """Each person's (x, y) in metres and speed in m/s."""

    positions: Array
    speeds: Array


def fuzzy_speeds(
    ages: Array, *, male: ArrayLike = 0.5, impaired: ArrayLike = 0.0, pace: ArrayLike = 0.5
) -> Array:
    """The mean of the classes' speeds, weighted by membership. Age classes overlap for ten years.

    `male` and `impaired` are memberships too, from 0 to 1; `pace` is the place within each class's range.
    """
    young = np.interp(ages, (25, 35), (1, 0))
    old = np.interp(ages, (45, 55), (0, 1))
    able = 1.0 - np.broadcast_to(impaired, ages.shape)
    memberships = np.column_stack((able * young, able * (1 - young - old), able * old, 1 - able))
    women, men = memberships @ _WOMEN, memberships @ _MEN
    slowest, fastest = (women + np.reshape(male, (-1, 1)) * (men - women)).T
    return slowest + np.asarray(pace) * (fastest - slowest)


def generated_crowd(n_people: int, room: tuple[float, float], seed: int) -> Crowd:
    """Adults in three clusters of unequal size; one in ten is impaired."""
    rng = np.random.RandomState(seed)  # NumPy keeps this generator's stream for good.
    centres = rng.uniform(0.15, 0.85, (len(_CLUSTER_SHARES), 2))
    places = centres[rng.choice(len(centres), n_people, p=_CLUSTER_SHARES)]
    places += rng.normal(0.0, 0.09, (n_people, 2))
    places = np.abs((places + 1.0) % 2.0 - 1.0)  # mirrored at the walls
    age, sex, health, pace = rng.uniform(size=(4, n_people))
    speeds = fuzzy_speeds(18 + 62 * age, male=sex < 0.5, impaired=health < 0.1, pace=pace)
    return Crowd(places * room, speeds)


def crowd_from_arrays(
    positions: ArrayLike, speeds: ArrayLike | None, ages: ArrayLike | None, room: tuple[float, float]
) -> Crowd:
    """A checked crowd. One speed or age may stand for everybody's."""
    places = check_array("positions", positions)
    if places.ndim != 2 or places.shape[1] != 2 or not 1 <= len(places) <= MAX_PEOPLE:
        raise ValueError(
            f"positions must hold one (x, y) for each of 1 to {MAX_PEOPLE:,} people, "
            f"not an array of shape {places.shape}"
        )
    if (speeds is None) == (ages is None):
        raise ValueError("With positions, give either speeds or ages")
    name, given = ("speeds", speeds) if ages is None else ("ages", ages)
    values = check_array(name, given)
    values = np.full(len(places), values) if values.ndim == 0 else check_vector(name, values, len(places))
    check_inside(places, room, "positions[{}]".format)
    if ages is None:
        check_range("speed", values, SPEED_RANGE, "speeds[{}]".format)
        return Crowd(places, values)
    check_range("age", values, AGE_RANGE, "ages[{}]".format)
    return Crowd(places, fuzzy_speeds(values))


def check_inside(positions: Array, room: tuple[float, float], where: Callable[[int], str]) -> None:
    """Refuse the first person outside the room; `where` names a person's place in the input."""
    outside = np.flatnonzero(((positions < 0) | (positions > room)).any(axis=1))
    if len(outside):
        x, y = positions[outside[0]]
        raise ValueError(
            f"{where(int(outside[0]))}: the person at ({x:.10g}, {y:.10g}) is outside the room, which has "
            f"width={room[0]:g} and height={room[1]:g} metres"
        )


def check_range(name: str, values: Array, limits: tuple[float, float], where: Callable[[int], str]) -> None:
    """Refuse the first value beyond the limits. NaN, for a value not given, passes."""
    wrong = np.flatnonzero((values < limits[0]) | (values > limits[1]))
    if len(wrong):
        unit = "m/s" if name == "speed" else "years"
        raise ValueError(
            f"{where(int(wrong[0]))}: {name} must be from {limits[0]:g} to {limits[1]:g} {unit}, "
            f"not {values[wrong[0]]:.10g}"
        )
