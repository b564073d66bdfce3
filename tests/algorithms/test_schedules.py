"""pymoo's tolerances and its tuning, on the algorithms that have a say in them."""

import numpy as np
import pytest
from pymoo.core.parameters import flatten, get_params, hierarchical, set_params
from pymoo.optimize import minimize
from pymoo.problems.functional import FunctionalProblem
from pymoo.termination.default import DefaultSingleObjectiveTermination

from pymoo_bioinspired import AOA, BWO, FDO, IAOA, IBWO, IFDO
from pymoo_bioinspired.baselines import ABC, BBO, DA, LSHADE, SSA
from tests.algorithms.support import Logged


# The shares at which e^(τ - 1) passes 0.5, 2·e^(-(4τ)²) passes 0.01, and DA's swarm weights reach zero.
@pytest.mark.parametrize(("cls", "share"), [(AOA, 0.307), (SSA, 0.575), (DA, 0.5), (IAOA, 0)])
def test_a_tolerance_waits_for_the_end_of_exploring(cls, share):
    flat = FunctionalProblem(2, lambda x: 1.0, xl=0, xu=1)
    termination = DefaultSingleObjectiveTermination(period=5, n_max_gen=100)
    generations = minimize(flat, cls(4), termination, seed=1).algorithm.n_gen - 1
    assert 100 * share + 4 <= generations <= 100 * share + 7


@pytest.mark.parametrize("cls", [FDO, IFDO, AOA, IAOA, BWO, IBWO, ABC, BBO, LSHADE])
@pytest.mark.parametrize("end", [0, 1])
def test_both_ends_of_the_tuning_ranges_act_as_arguments(cls, end):
    tuned, problems = cls(), (Logged(), Logged())
    values = {name: variable.bounds[end] for name, variable in flatten(get_params(tuned)).items()}
    set_params(tuned, hierarchical(values))
    assert len(values) > 1
    for problem, algorithm in zip(
        problems, (tuned, cls(**{k.split(".")[-1]: v for k, v in values.items()})), strict=True
    ):
        minimize(problem, algorithm, ("n_eval", 250), seed=1)
    np.testing.assert_array_equal(*(problem.seen for problem in problems))
