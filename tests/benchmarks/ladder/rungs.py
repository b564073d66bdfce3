"""The nine rungs: their functions, budgets and targets."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from .problems import BBOB, CEC2013, G_OPTIMA, Constrained, MixedBBOB

TUNING_INSTANCES = (1, 2, 3, 4, 5, 6)
REPORTED_INSTANCES = (7, 8, 9)


@dataclass(frozen=True)
class Rung:
    """`make(function, instance)` gives a problem; targets are five a decade, from 10^top to 10^bottom."""

    name: str
    make: Callable
    functions: tuple
    evaluations_a_variable: int
    top: int = 2
    bottom: int = -8

    @property
    def targets(self):
        return np.logspace(self.top, self.bottom, 5 * (self.top - self.bottom) + 1)

    def problem(self, function, instance, *, stop=False):
        """A fresh problem with its budget and targets. With `stop`, it ends a run by raising `Finished`."""
        problem = self.make(function, instance)
        problem.budget = self.evaluations_a_variable * problem.n_var
        problem.targets, problem.stop = self.targets, stop
        return problem


def seed_of(function, instance):
    """A run's seed. On the rungs without instances, it is all that an instance changes."""
    return 100 * instance + function


def _without_instances(make, function, instance):
    return make(function)


_BBOB = tuple(range(1, 25))
_G = partial(_without_instances, Constrained)
RUNGS = {
    rung.name: rung
    for rung in (
        Rung("few", BBOB, _BBOB, 100),
        Rung("d5", partial(BBOB, n_var=5), _BBOB, 2000),
        Rung("d10", BBOB, _BBOB, 2000),
        Rung("d20", partial(BBOB, n_var=20), _BBOB, 2000),
        Rung("coarse", partial(BBOB, digits=6), _BBOB, 500, bottom=-4),
        Rung("mixed", MixedBBOB, _BBOB, 500),
        Rung("g-few", _G, tuple(G_OPTIMA), 200, top=0, bottom=-6),
        Rung("g", _G, tuple(G_OPTIMA), 2000, top=0, bottom=-6),
        Rung("cec2013", partial(_without_instances, CEC2013), tuple(range(1, 29)), 2000, top=3),
    )
}
