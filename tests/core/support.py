"""The algorithms for one objective that the core's promises are held over."""

import pytest

from pymoo_bioinspired import Hybrid
from tests.algorithms import support


def hybrid(pop_size=None, **options):
    """Hybrid sizes its own batches."""
    return Hybrid(**options)


SETTINGS = {**support.SETTINGS, "Hybrid": hybrid}
# One of each design: several batches a generation, a schedule, broods, a shrinking population, and none.
FAMILIES = ["IFDO-invariant", "AOA", "IBWO", "LSHADE", "Hybrid"]


def over(names):
    return pytest.mark.parametrize("make", [SETTINGS[name] for name in names], ids=names)


every_setting, every_family = over(list(SETTINGS)), over(FAMILIES)
every_population = over(list(support.SETTINGS))
with_a_population = over([name for name in FAMILIES if name != "Hybrid"])


def at_generation(n, action):
    return lambda algorithm: action(algorithm) if algorithm.n_gen == n else None
