"""No point is paid for twice, a finite space ends, and bits search well."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pymoo.core.evaluator import Evaluator
from pymoo.core.population import Population
from pymoo.core.repair import Repair
from pymoo.core.variable import Choice, Integer
from pymoo.operators.repair.rounding import RoundingRepair
from pymoo.optimize import minimize

from pymoo_bioinspired import AOA, FDO, IFDO, Hybrid
from pymoo_bioinspired.core import memory
from pymoo_bioinspired.variables import ExhaustedWarning
from tests.algorithms.support import Logged, ask_and_tell, bowl
from tests.benchmarks.knapsack import Knapsack, OneMax, percent_reached
from tests.core.support import FAMILIES, SETTINGS, Named, at_generation, every_family

N = 10


def n_distinct(problem):
    return len(np.unique(problem.seen, axis=0))


@given(st.lists(st.integers(0, 4), min_size=1, max_size=3), st.sampled_from(FAMILIES), st.integers(0, 99))
def test_a_finite_space_is_evaluated_once_and_the_run_says_so(tops, name, seed):
    problem = Logged(n_var=len(tops), xl=0, xu=np.array(tops), vtype=int)
    everything = np.array(list(itertools.product(*(range(top + 1) for top in tops))))
    with pytest.warns(ExhaustedWarning, match=f"{len(everything)} in all"):
        result = minimize(problem, SETTINGS[name](N), ("n_gen", 10**6), seed=seed)
    assert sorted(problem.seen.tolist()) == everything.tolist()
    assert result.F[0] == bowl(everything).min()
    assert "every point" in result.message


@every_family
def test_ask_never_repeats_a_point_and_the_loop_ends(make):
    problem = Logged(n_var=2, xl=0, xu=5, vtype=int)
    algorithm = make(N).setup(problem, seed=1)
    with pytest.warns(ExhaustedWarning):
        ask_and_tell(algorithm)
    assert len(problem.seen) == n_distinct(problem) == 36
    algorithm.termination = ("n_eval", 500)
    assert not algorithm.has_next()
    problem.xu, algorithm.termination = np.array([5, 99]), ("n_eval", 80)
    ask_and_tell(algorithm)
    assert len(problem.seen) == n_distinct(problem) == 80


@every_family
def test_a_start_that_covers_the_space_costs_nothing(make):
    problem = Logged(n_var=2, xl=0, xu=1, vtype=int)
    start = Evaluator().eval(problem, Population.new(X=np.array([[0, 0], [0, 1], [1, 0], [1, 1]])))
    with pytest.warns(ExhaustedWarning):
        assert minimize(problem, make(N, sampling=start), seed=1).X.tolist() == [1, 1]
    assert len(problem.seen) == 4


@every_family
def test_a_known_point_keeps_its_constraints_and_extra_outputs(make):
    class Labelled(Logged):
        def _evaluate(self, x, out, *args, **kwargs):
            super()._evaluate(x, out)
            out["total"] = x.sum(axis=1)

    result = minimize(Labelled(g=lambda X: 2 - X[:, 0], vtype=int), make(N), ("n_eval", 300), seed=1)
    X, F, G, total = result.pop.get("X", "f", "G", "total")
    assert [F.tolist(), G[:, 0].tolist(), total.tolist()] == np.array(
        [bowl(X), 2 - X[:, 0], X.sum(axis=1)]
    ).tolist()


@every_family
def test_a_repair_that_leaves_few_points_ends_the_run(make):
    class Even(Repair):
        def _do(self, problem, X, **kwargs):
            return X // 2 * 2

    problem = Logged(n_var=2, xl=0, xu=7, vtype=int)
    with pytest.warns(ExhaustedWarning, match="the repair allows"):
        minimize(problem, make(N, repair=Even()), ("n_eval", 500), seed=1)
    assert len(problem.seen) == n_distinct(problem) == 16


@every_family
def test_the_memory_outlives_a_change_of_the_variables(make):
    variables = {"n": Integer(bounds=(0, 9)), "size": Choice(options=[5, 1, 3, 4])}
    problem = Named(variables, lambda x: x["n"] + x["size"] / 10)

    def change(algorithm):
        variables["n"].bounds, variables["size"].options = (4, 11), [4, 2, 5]

    with pytest.warns(ExhaustedWarning, match="24 in all"):
        result = minimize(problem, make(N), ("n_eval", 500), seed=1, callback=at_generation(2, change))
    seen = [(x["n"], x["size"]) for x in problem.seen]
    assert len(set(seen)) == len(seen)
    assert set(seen) >= set(itertools.product(range(4, 12), (2, 4, 5)))
    assert result.X == {"n": 4, "size": 2}
    assert result.pop.get("f").tolist() == list(map(problem.f, result.pop.get("X")))


def test_eliminate_duplicates_turns_the_memory_off_and_on():
    noisy, repaired, remembered = Logged(n_var=2, xl=0, xu=3, vtype=int), Logged(), Logged()
    minimize(noisy, FDO(eliminate_duplicates=False), ("n_eval", 200), seed=1)
    minimize(repaired, FDO(repair=RoundingRepair()), ("n_eval", 200), seed=1)
    minimize(remembered, FDO(repair=RoundingRepair(), eliminate_duplicates=True), ("n_eval", 200), seed=1)
    assert [len(problem.seen) for problem in (noisy, repaired, remembered)] == [200] * 3
    assert n_distinct(noisy) <= 16 < n_distinct(repaired) < n_distinct(remembered) == 200


def test_the_memory_is_bounded_and_keeps_the_latest_points(monkeypatch):
    monkeypatch.setattr(memory, "HALF_BYTES", 25_000)  # about 100 points
    problem = Logged(vtype=int)
    algorithm = minimize(problem, AOA(N), ("n_eval", 1500), seed=1).algorithm
    assert len(problem.seen) == 1500
    assert len(algorithm._repeats.memory) < 250
    assert all(len(np.unique(problem.seen[first : first + 90], axis=0)) == 90 for first in range(0, 1400, 50))


@pytest.mark.parametrize(
    "algorithm", [Hybrid(), FDO(invariant=True), IFDO(invariant=True)], ids=["Hybrid", "FDO", "IFDO"]
)
def test_bits_come_near_the_exact_optimum(algorithm):
    assert np.median([percent_reached(Knapsack(40, seed), algorithm, seed, 2000) for seed in (1, 2, 3)]) >= 99
    assert percent_reached(OneMax(40, 1), algorithm, 1, 1000) == 100
