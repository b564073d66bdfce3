"""Bad parameters, problems and calls are refused by name, before any evaluation."""

import numpy as np
import pytest
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.repair import Repair
from pymoo.core.variable import Integer
from pymoo.operators.repair.rounding import RoundingRepair
from pymoo.operators.sampling.lhs import LHS
from pymoo.optimize import minimize

from pymoo_bioinspired import BWO, FDO, IAOA, IBWO, IFDO
from tests.algorithms.support import BASELINES, SIX, Logged, by_name
from tests.core.support import every_family, every_setting

# For each parameter: a value that must change the run, and one that must be refused.
PARAMETERS = {
    "pop_size": (12, 1),
    "invariant": (True, "false"),
    "weight_factor": (1.0, 1.5),
    "rules": ("paper", "code"),
    "cohesion_floor": (0.0, -1),
    "c1": (1.0, 0),
    "c2": (3.0, np.nan),
    "c3": (1.0, -1),
    "c4": (0.1, 2),
    "learning_gain": (1.0, 0),
    "fitness_gain": (1.0, -1),
    "simplex_share": (0.5, 1.1),
    "reflection": (0.3, 0),
    "expansion": (1.1, 0.5),
    "compression": (0.3, 2),
    "contraction": (0.3, -0.1),
    "procreation_rate": (0.9, 0),
    "cannibalism_rate": (0.1, 1.2),
    "mutation_rate": (0.8, -0.1),
    "n_children": (2, 2.5),
    "pool_probability": (0.1, 2),
    "limit": (1, 0),
    "variant": (None, "best"),
    "greediness": (0.9, 0),
    "memory_size": (2, 0),
    "archive_rate": (0.0, np.inf),
    "fit_budget": (False, "no"),
    "sampling": (LHS(), LHS),
    "repair": (RoundingRepair(), RoundingRepair),
}
every_parameter = pytest.mark.parametrize(
    ("cls", "name"), [(cls, name) for cls in SIX + BASELINES for name in cls().get_params()]
)


@every_parameter
def test_every_parameter_changes_the_run(cls, name):
    value = PARAMETERS[name][0]
    if name == "variant":
        value = "original" if cls().variant == "yarpiz" else "yarpiz"
    size, n = (None, 200) if name == "fit_budget" else (10, 800)
    default, changed = Logged(n_var=6), Logged(n_var=6)
    minimize(default, cls(size), ("n_eval", n), seed=1)
    minimize(changed, cls(**{"pop_size": size, name: value}), ("n_eval", n), seed=1)
    assert default.seen.tolist() != changed.seen.tolist()


@every_parameter
def test_a_bad_parameter_is_refused_by_name(cls, name):
    with pytest.raises((TypeError, ValueError), match=name):
        cls(**{name: PARAMETERS[name][1]})


@by_name(SIX + BASELINES)
def test_parameters_rebuild_the_algorithm(cls):
    assert cls(**cls(14).get_params()).get_params() == {**cls().get_params(), "pop_size": 14}


@by_name(SIX + BASELINES)
def test_the_smallest_population_runs(cls):
    problem = Logged()
    minimize(problem, cls(cls._smallest_population), ("n_eval", 200), seed=1)
    assert len(problem.seen) == 200
    with pytest.raises(ValueError, match="pop_size must be at least"):
        cls(cls._smallest_population - 1)


@every_setting
def test_an_unknown_keyword(make):
    with pytest.raises(TypeError, match=r"no option 'samplng'\. Did you mean 'sampling'"):
        make(samplng=[0, 0, 0])
    with pytest.raises(TypeError, match=r"no option 'sead'\. Did you mean 'seed'"):
        minimize(Logged(), make(), sead=1)


@pytest.mark.parametrize(
    ("cls", "name"),
    [(IFDO, "weight_factor"), (IAOA, "c1"), (IAOA, "c3"), *((b, "invariant") for b in BASELINES)],
)
def test_a_parameter_without_a_role_is_unknown(cls, name):
    with pytest.raises(TypeError, match=f"{cls.__name__} has no option '{name}'"):
        cls(**{name: 1})


@every_family
@pytest.mark.parametrize(
    ("problem", "cause"),
    [
        (Logged(n_obj=2), "one objective, but the problem has 2"),
        (Problem(vars={"n": Integer(bounds=(5, 0))}), "variable 'n' has reversed bounds"),
        (Problem(xl=0, xu=1), "at least one variable"),
        (Logged(xl=None), "bounds are missing: set xl"),
        (Logged(xu=np.array([1, np.inf, 1])), "finite.*xu of variable 1 is inf"),
        (Logged(xl=np.array([0, 0, np.nan])), "finite.*xl of variable 2 is nan"),
        (Logged(xu=1e200), "within ±1e.100"),
        (Logged(xl=np.array([0, 6, 0])), "variable 1 are reversed"),
        (Logged(xl=np.zeros(2)), r"xl have shape \(2,\), but n_var is 3"),
        ("antenna", "instance of pymoo's Problem"),
    ],
)
def test_a_bad_problem(make, problem, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        minimize(problem, make())
    assert not getattr(problem, "batches", [])


@pytest.mark.parametrize(
    ("options", "run_options", "cause"),
    [
        ({"sampling": [1, 2]}, {}, "rows of 3 numbers"),
        ({"sampling": [[1, 2, 3], [1, 2]]}, {}, "rows of 3 numbers"),
        ({"sampling": [[0, 0, 0], [0, 9, 0]]}, {}, "row 1 of sampling lies outside.*variable 1 is 9"),
        ({"sampling": Population.new(X=[[0, 0, np.nan]])}, {}, "variable 2 is nan"),
        ({}, {"termination": ("n_eval", 0)}, "limit must be above 0"),
        ({}, {"termination": ("n_eval", "100")}, "limit must be a number"),
        ({}, {"termination": ("evals", 10)}, "must be one of 'n_eval'"),
        ({}, {"termination": 100}, "termination must be a pymoo Termination"),
        ({}, {"seed": -1}, "seed must be at least 0"),
        ({"pop_size": 10**9}, {}, "past the limit.*lower pop_size"),
    ],
)
def test_a_bad_start_or_run_option(options, run_options, cause):
    problem = Logged()
    with pytest.raises((TypeError, ValueError), match=cause):
        minimize(problem, FDO(**options), **run_options)
    assert not problem.batches


def test_broods_and_pools_past_the_size_limit():
    with pytest.raises(ValueError, match="lower n_children"):
        BWO(3000).setup(Logged(n_var=1000))
    with pytest.raises(ValueError, match="IBWO's pool"):
        IBWO(n_children=2).setup(Logged(n_var=20_000))


def test_a_repair_that_gives_no_point_in_the_box():
    class Spoiling(Repair):
        def _do(self, problem, X, **kwargs):
            return X * np.nan

    for problem, repair in [(Logged(), Spoiling()), (Logged(xl=0.2, xu=0.8), RoundingRepair())]:
        with pytest.raises(ValueError, match="repaired points lies outside"):
            minimize(problem, FDO(repair=repair))
        assert not problem.batches


def test_a_mistake_in_tell_loses_nothing():
    problem = Logged()
    algorithm = FDO(10).setup(problem, seed=1)
    with pytest.raises(RuntimeError, match="call ask"):
        algorithm.tell(infills=Population.empty(10))
    population = algorithm.ask()
    with pytest.raises(ValueError, match="individual 0 is not evaluated"):
        algorithm.tell(infills=population)
    algorithm.evaluator.eval(problem, population)
    with pytest.raises(ValueError, match="Population of 10"):
        algorithm.tell(infills=population[:4])
    assert algorithm.tell(infills=population)[0].f == population.get("f").min()


def test_calls_out_of_turn():
    with pytest.raises(RuntimeError, match="call setup"):
        FDO().ask()
    with pytest.raises(RuntimeError, match="no result yet"):
        FDO().setup(Logged()).result()
    finished = minimize(Logged(), FDO(), ("n_gen", 2)).algorithm
    with pytest.raises(ValueError, match="has already run"):
        finished.setup(Logged(n_var=5))
    with pytest.raises(AttributeError, match="opt is read-only"):
        finished.opt = finished.off
