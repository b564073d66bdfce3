"""The algorithms that the core's promises are held over, and a problem with every kind of variable."""

import math

import pytest
from pymoo.core.problem import ElementwiseProblem
from pymoo.core.variable import Binary, Choice, Integer, Real

from pymoo_bioinspired import Hybrid
from pymoo_bioinspired.variables import LogReal, Stepped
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


STEEL, BRASS = object(), object()


def gear():
    return {
        "width": Real(bounds=(0.1, 2)),
        "teeth": Integer(bounds=(12, 60)),
        "cooled": Binary(),
        "alloy": Choice(options=[STEEL, BRASS]),
        "rate": LogReal(bounds=(1e-6, 1)),
        "plate": Stepped(bounds=(0.0625, 6.1875), step=0.0625),
    }


BEST = {"width": 0.7, "teeth": 31, "cooled": True, "alloy": BRASS, "rate": 1e-4, "plate": 0.8125}


def misfit(x):
    gaps = [x[name] - BEST[name] for name in ("width", "teeth", "plate")] + [math.log10(x["rate"]) + 4]
    return sum(gap**2 for gap in gaps) + (not x["cooled"]) + (x["alloy"] is not BRASS)


class Named(ElementwiseProblem):
    def __init__(self, variables=None, f=misfit, **options):
        super().__init__(vars=gear() if variables is None else variables, **options)
        self.f, self.seen = f, []

    def _evaluate(self, x, out, *args, **kwargs):
        self.seen.append(dict(x))
        out["F"] = self.f(x)
        if self.n_ieq_constr:
            out["G"] = 40 - x["teeth"]
