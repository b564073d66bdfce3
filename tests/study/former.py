"""The study in fixtures/format-1-whole.db, as release 0.1.0 ran it. Only what that release had is used."""

import numpy as np
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.sampling.lhs import LHS
from pymoo.problems.functional import FunctionalProblem

from pymoo_bioinspired import BWO, FDO, IAOA, get_problem
from pymoo_bioinspired.study import Study

BUDGET = ("n_eval", 150)
SIX = ["FDO", "IFDO", "AOA", "IAOA", "BWO:pop_size=20", "IBWO:pop_size=20"]


class Mine(Problem):
    def __init__(self, centre=1.0, vtype=None):
        super().__init__(n_var=2, xl=-9, xu=9, vtype=vtype)
        self.centre = centre

    def _evaluate(self, x, out, *args, **kwargs):
        out["F"] = ((x - self.centre) ** 2).sum(axis=1)


class Tuned(FDO):
    def __init__(self, effort=2):
        super().__init__(pop_size=5 * effort)
        self.effort = effort


def algorithms():
    names = [*SIX, *(f"{name}:invariant=true" for name in SIX)]
    names += ["DA", "WOA", "SSA", "ABC", "BBO", "LSHADE", "GA:pop_size=10", "PSO", "DE:F=0.7", "CMA-ES"]
    objects = {
        "our object": IAOA(12, invariant=True, sampling=LHS()),
        "widows": BWO(20),
        "subclass": Tuned(),
        "their object": GA(10, crossover=SBX(eta=3)),
        "their DE": DE(10, F=0.3),
    }
    return {name: name for name in names} | objects


def problems():
    names = ["tf1:n_var=2", "tf7", "bwo-f16:n_var=2", "cec2019-f1", "g6", "rastrigin", "fm", "antenna"]
    names += ["antenna:n_elements=32,aperture=15.5", "evacuation"]
    objects = {
        "our object": get_problem("tf9", n_var=2, shift=1),
        "class": Mine(),
        "whole": Mine(0.4, int),
        "lambda": FunctionalProblem(2, lambda x: x @ x, constr_ieq=[lambda x: 0.5 - x[0]], xl=-1, xu=2),
        "raises": FunctionalProblem(2, lambda x: 1 // 0, xl=np.zeros(2), xu=np.ones(2)),
    }
    return {name: name for name in names} | objects


def studies(runs):
    """Every algorithm on one problem, and one algorithm on every problem."""
    return [
        Study(algorithms(), ["tf9:n_var=6"], runs=runs, termination=BUDGET),
        Study(["IFDO"], problems(), runs=runs, termination=BUDGET),
    ]
