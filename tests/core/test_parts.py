"""The order of points, the schedule, the random steps and the imports, against hand calculations."""

import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from pymoo.core.individual import Individual, calc_cv
from pymoo.core.termination import NoTermination, TerminateIfAll, TerminateIfAny
from pymoo.optimize import minimize
from pymoo.termination import get_termination
from pymoo.termination.collection import TerminationCollection
from pymoo.termination.default import DefaultSingleObjectiveTermination
from pymoo.termination.ftol import SingleObjectiveSpaceTermination
from pymoo.termination.robust import RobustTermination
from scipy import stats

from pymoo_bioinspired import AOA, FDO
from pymoo_bioinspired.core import batch, budget, draws
from pymoo_bioinspired.core.ranking import best_first, fitness, order_key, violation
from tests.algorithms.support import SIX, Logged, ask_and_tell, by_name

NAN, INF = np.nan, np.inf


def test_the_order():
    f = np.array([NAN, 5, -9, 3, INF, -9, 7, -INF, 1])
    cv = np.array([2, 0, 0.5, 0, 0, NAN, 0.1, 0, 0.1])
    assert best_first(order_key(f, cv)).tolist() == [7, 3, 1, 8, 6, 2, 5, 4, 0]
    assert best_first(order_key(f)).tolist() == [7, 2, 5, 8, 3, 1, 6, 0, 4]


@pytest.mark.parametrize(
    ("f", "cv", "expected"),
    [
        ([1, NAN, -4, INF, -INF], None, [1, 1, -4, 1, -4]),
        ([NAN, INF], None, [0, 0]),
        ([1, 3, -50, NAN, 0], [0, 0, 2, 0, NAN], [1, 3, 5, 5, 5]),
        ([7, 8], [2, 1], [2, 1]),
    ],
)
def test_fitness(f, cv, expected):
    assert fitness(order_key(np.array(f, float), cv and np.array(cv, float))).tolist() == expected


@given(arrays(float, (4, 11), elements=st.floats(-2, 2)), st.sampled_from([None, 2.0]))
def test_violation_is_pymoos(values, power):
    G, H, config = values[:, :9], values[:, 9:], Individual.default_config()
    config["cv_ieq"]["pow"] = power
    assert violation(G, H, config).tolist() == [calc_cv(g, h, config) for g, h in zip(G, H, strict=True)]


def limit(*arguments):
    return get_termination(*arguments)


@pytest.mark.parametrize(
    ("termination", "tau", "cap"),
    [
        (("n_eval", 1000), 0.3, 1000),
        (("n_eval", 999.5), 300 / 999.5, 999.5),
        (("n_gen", 50), 0.2, INF),
        (("time", "00:01:40"), 0.4, INF),
        (TerminateIfAny(limit("n_eval", 1000), limit("n_gen", 20)), 0.5, 1000),
        (TerminateIfAll(limit("n_eval", 1000), limit("n_gen", 10)), 1.0, INF),
        (TerminationCollection(limit("n_gen", 100), TerminateIfAny(limit("n_eval", 500))), 0.6, 500),
        (DefaultSingleObjectiveTermination(n_max_gen=None, n_max_evals=3000), 0.1, 3000),
        (RobustTermination(limit("n_eval", 600)), 0.5, INF),
        (RobustTermination(SingleObjectiveSpaceTermination()), 0.25, INF),
        (NoTermination(), 0.25, INF),
    ],
)
def test_the_fraction_spent(termination, tau, cap, monkeypatch):
    monkeypatch.setattr(budget, "time", SimpleNamespace(time=lambda: 1040.0))
    state = SimpleNamespace(n_gen=11, start_time=1000.0, evaluator=SimpleNamespace(n_eval=300))
    limits = budget.Budget(termination, ("n_eval", 240))
    assert limits.fraction_spent(state) == pytest.approx(tau)
    assert limits.evaluations_left(state) == cap - 300


def test_every_kind_of_limit_gives_the_same_schedule():
    runs = [Logged() for _ in range(4)]
    minimize(runs[0], AOA(10), ("n_gen", 30), seed=1)
    minimize(runs[1], AOA(10), ("n_eval", 300), seed=1)
    minimize(runs[2], AOA(10), TerminateIfAny(limit("time", 1e6), limit("n_gen", 30)), seed=1)
    ask_and_tell(AOA(10).setup(runs[3], termination=("n_eval", 300), seed=1))
    assert all(run.seen.tolist() == runs[0].seen.tolist() for run in runs)


def test_a_time_limit_alone_ends_the_run_and_drives_the_schedule():
    taus = []
    minimize(Logged(), AOA(10), ("time", 0.05), callback=lambda algorithm: taus.append(algorithm._tau()))
    assert taus == sorted(taus)
    assert taus[-1] == 1


def test_the_levy_step_has_mantegnas_distribution():
    # If u/|v|^(2/3) is the step, P(|step| < s) is the mean over v of P(|u| < s·|v|^(2/3)).
    steps = np.abs(draws.levy(np.random.default_rng(0), (200_000,), scale=1.0))
    for size in (0.3, 1, 10):
        exact = stats.norm.expect(lambda v, s=size: 2 * stats.norm.cdf(s * abs(v) ** (2 / 3) / 0.6965745) - 1)
        assert (steps < size).mean() == pytest.approx(exact, abs=0.005)


@by_name(SIX)
def test_individuals_are_built_only_when_looked_at(cls, monkeypatch):
    built = []
    monkeypatch.setattr(batch, "Individual", lambda **data: built.append(1) or Individual(**data))
    result = minimize(Logged(), cls(20), ("n_gen", 30), seed=1)
    assert len(built) == 20 + 1  # the result's pop and opt
    built.clear()
    best = set()
    minimize(Logged(), cls(20), ("n_gen", 30), seed=1, callback=lambda a: best.add(a.opt[0].f))
    assert len(built) == 20 + len(best)
    assert min(best) == result.F[0]


def test_a_subclass_that_overrides_advance_sees_every_batch():
    class Counting(FDO):
        def __init__(self, step=1, **options):
            super().__init__(**options)
            self.step, self.told = step, 0

        def advance(self, infills=None, **kwargs):
            self.told += self.step * len(infills)
            return super().advance(infills, **kwargs)

    algorithm = minimize(Logged(), Counting(2, rules="paper"), ("n_eval", 100), seed=1).algorithm
    assert algorithm.told == 200
    assert algorithm.get_params() == {"step": 2, **FDO(rules="paper").get_params()}


def test_importing_an_algorithm_loads_no_heavy_library():
    script = (
        "import sys, pymoo_bioinspired, pymoo_bioinspired.baselines\n"
        "print([m for m in ('pandas', 'matplotlib.pyplot', 'joblib', 'dask') if m in sys.modules])"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "[]\n"
