"""What a run of a study is: its seed, its budget, its best point and its trace."""

import math
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.algorithms.soo.nonconvex.nelder import NelderMead
from pymoo.algorithms.soo.nonconvex.pattern import PatternSearch
from pymoo.algorithms.soo.nonconvex.sres import SRES
from pymoo.constraints.eps import AdaptiveEpsilonConstraintHandling
from pymoo.core.algorithm import Algorithm
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.optimize import minimize
from pymoo.problems import get_problem as pymoo_problem
from pymoo.termination import get_termination

from pymoo_bioinspired import FDO, IFDO, get_problem
from pymoo_bioinspired.study import Study
from pymoo_bioinspired.study.planning import pymoo_algorithms
from pymoo_bioinspired.study.planning.catalogue import (
    algorithm_names,
    is_for_several_objectives,
    make_algorithm,
)
from pymoo_bioinspired.study.planning.rehearsal import rehearse
from pymoo_bioinspired.study.running.execution import run_seed
from tests.study.support import Bowl, assert_same, function, scripted, small


class Watched(Bowl):
    """Hands each batch's values to a function, which every copy of the problem shares."""

    def __init__(self, record):
        super().__init__()
        self.record = record

    def _evaluate(self, x, out, *args, **kwargs):
        super()._evaluate(x, out)
        self.record(out["F"])


def test_a_run_is_a_call_of_minimize_with_its_seed():
    results = Study(["IFDO"], ["tf7"], runs=3, termination=("n_eval", 200)).run()
    for row in results.runs.itertuples():
        again = minimize(get_problem("tf7"), IFDO(), ("n_eval", 200), seed=row.seed)
        assert row.f == again.F[0]
        assert np.array_equal(results.best_point("IFDO", "tf7", row.run), again.X)
    assert results.runs["f"].nunique() == 3
    best = results.runs["run"][results.runs["f"].idxmin()]
    assert np.array_equal(results.best_point("IFDO", "tf7"), results.best_point("IFDO", "tf7", best))


def test_results_do_not_depend_on_the_rest_of_the_study():
    options = {"termination": ("n_eval", 120), "seed": 0}
    alone = Study(["PSO"], ["tf7"], runs=2, **options).run()
    among = Study(["CMA-ES", "FDO", "PSO"], ["fm", "tf7"], runs=3, **options).run()
    assert_same(alone, among.select(["PSO"], ["tf7"], runs=2))


@given(st.integers(0, 2**63 - 1))
def test_a_studys_seeds_are_distinct_and_never_zero(seed):
    seeds = {run_seed(seed, run) for run in range(1, 501)}
    assert len(seeds) == 500
    assert 0 < min(seeds) <= max(seeds) < 2**32


@pytest.mark.parametrize("name", [name for name in algorithm_names() if not is_for_several_objectives(name)])
@pytest.mark.parametrize("budget", [7, 333])
def test_every_algorithm_is_judged_on_its_first_n_evaluations(name, budget):
    seen = []
    problem = Watched(lambda f: seen.extend(f))
    run = Study([name], [problem], runs=1, termination=("n_eval", budget)).run().runs.iloc[0]
    assert len(seen) >= budget
    assert (run["n_eval"], run["f"]) == (budget, min(seen[:budget]))


def test_evaluations_past_the_budget_do_not_count_although_they_are_better():
    seen = []
    problem = Watched(lambda f: seen.extend(f))
    results = Study(["GA"], [problem], runs=1, termination=("n_eval", 2)).run()
    assert results.runs["f"][0] == min(seen[:2]) > min(seen)


def test_cma_es_repeats_and_spends_its_budget_after_converging():
    first, second = (Study(["cmaes"], [Bowl()], runs=1, termination=("n_eval", 1500)).run() for _ in "12")
    assert_same(first, second)
    assert first.runs["n_eval"][0] == 1500


def test_each_algorithm_may_have_its_own_termination():
    budgets = {"FDO": ("n_eval", 40), "AOA": ("n_gen", 3)}
    assert list(Study(["FDO", "AOA"], ["tf1"], runs=1, termination=budgets).run().runs["n_eval"]) == [40, 150]


def test_any_pymoo_algorithm_and_a_constrained_problem():
    results = Study({"mine": NelderMead()}, ["g4"], runs=1, termination=("n_eval", 100)).run()
    f, g = pymoo_problem("g4").evaluate(results.best_point("mine", "g4"))
    assert results.runs[["f", "cv"]].iloc[0].tolist() == pytest.approx([f[0], g.clip(0).sum()])


def test_a_trace_holds_the_improvements_and_the_last_evaluation():
    results = scripted({"A": [[[(1, 3), (0, 5), (9, 2), 7, 8, (1, 1), 4, 6]]]})
    rows = results.traces("A", "p1")[["n_eval", "f", "cv"]].to_numpy().tolist()
    assert rows == [[1, 1, 3], [3, 9, 2], [4, 7, 0], [7, 4, 0], [8, 4, 0]]


def test_a_long_trace_is_thinned_and_never_more_than_one_percent_late():
    seen = []
    results = Study(
        [FDO()], [Watched(lambda f: seen.extend(f))], runs=1, termination=("n_eval", 30_000)
    ).run()
    trace, best = results.traces("FDO", "Watched"), np.minimum.accumulate(seen)
    assert len(trace) <= 100 * math.log(30_000) + 2
    assert np.array_equal(trace["f"], best[trace["n_eval"] - 1])
    counts = np.arange(1, 29_000)
    shown = trace["f"].to_numpy()[np.searchsorted(trace["n_eval"], 1.01 * counts, side="right") - 1]
    assert (shown <= best[counts - 1]).all()


class Untidy(Problem):
    """Keeps state, changes its argument and draws from the global generators."""

    def __init__(self):
        super().__init__(n_var=2, xl=0.0, xu=1.0)
        self.calls = 0

    def _evaluate(self, x, out, *args, **kwargs):
        self.calls += 1
        x -= 10
        out["F"] = x.sum(axis=1) - self.calls + random.random() + np.random.random()  # noqa: NPY002


def test_an_untidy_objective_repeats_and_leaves_no_mark():
    problem, state = Untidy(), random.getstate()
    study = Study(["DE", "FDO"], [problem], runs=2, termination=("n_eval", 150))
    results = study.run()
    assert_same(results, study.run())
    assert (results.best_point("DE", "Untidy") >= 0).all()
    assert (problem.calls, random.getstate()) == (0, state)


def test_a_generator_outside_the_problem_follows_the_runs_seed_and_is_put_back():
    generators = np.random.default_rng(0), np.random.RandomState(0), random.Random(0)
    problem = function(lambda x: sum(generator.random() for generator in generators))
    alone = Study(["FDO"], [problem], runs=2, termination=("n_eval", 5)).run()
    among = Study(["DE", "FDO"], [problem], runs=2, termination=("n_eval", 5)).run()
    assert_same(alone, among.select(["FDO"]))
    assert alone.runs["f"].nunique() == 2
    assert generators[0].random() == np.random.default_rng(0).random()


def test_the_point_that_the_objective_hands_back_is_the_one_stored():
    class Rounds(Bowl):
        def _evaluate(self, x, out, *args, **kwargs):
            out["X"] = x.round()
            super()._evaluate(out["X"], out)

    results = small(problem=Rounds()).run()
    assert ((results.best_point("A", "P") - 1) ** 2).sum() == results.runs["f"][0]


class Endless(Algorithm):
    """Heeds no termination, and evaluates `size` points a generation."""

    def __init__(self, size=10, rng=None):
        super().__init__()
        self.size, self.rng = size, rng

    def has_next(self):
        return True

    def _initialize_infill(self):
        return Population.new(X=(self.rng or np.random.default_rng)(self.seed).random((10, 3)))

    def _infill(self):
        return self._initialize_infill() if self.size else None


@pytest.mark.parametrize(
    ("algorithm", "termination", "n_eval"),
    [
        (AdaptiveEpsilonConstraintHandling(DE(pop_size=10)), ("n_eval", 95), 95),
        (Endless(), ("n_eval", 95), 95),
        (Endless(), ("n_gen", 4), 40),
        (Endless(0), ("n_eval", 95), 10),
        (Endless(0), ("time", 0.01), 10),
    ],
)
def test_an_algorithm_that_never_ends_is_stopped_at_its_budget(algorithm, termination, n_eval):
    seen = []
    run = small(algorithm, Watched(seen.extend), termination=termination).run().runs.iloc[0]
    assert (run["status"], run["n_eval"], len(seen)) == ("ok", n_eval, math.ceil(n_eval / 10) * 10)


@pytest.mark.parametrize(
    ("algorithm", "problem"),
    [
        (PatternSearch(), Bowl()),
        (SRES(n_offsprings=40), "g1"),
        (Endless(rng=lambda seed: np.random.default_rng()), Bowl()),
    ],
)
def test_an_algorithm_that_ignores_its_seed_is_named_once(algorithm, problem):
    with pytest.warns(UserWarning, match="'A' draws random numbers that do not follow its seed") as caught:
        small(algorithm, problem, runs=2, termination=("n_eval", 150)).run()
    assert len(caught) == 1


@pytest.mark.filterwarnings("error::UserWarning")
def test_an_algorithm_that_follows_its_seed_is_not_named_and_rehearses_for_free():
    seen = []
    Study([DE(10), Endless()], [Watched(seen.extend)], runs=1, termination=("n_eval", 50)).run()
    assert len(seen) == 100


@pytest.mark.parametrize("name", pymoo_algorithms.NAMES)
def test_pymoos_algorithms_by_name_follow_their_seed(name):
    several = is_for_several_objectives(name)
    problem = get_problem("zdt1" if name == "MOEAD" else "bnh" if several else "g4")
    algorithm = make_algorithm(f"{name}:pop_size=12", problem)[1]
    tries = [rehearse(algorithm, get_termination("n_gen", 9), problem, 5, 60) for _ in "12"]
    assert np.array_equal(*(asked[:60] for asked in tries))


def test_an_objective_without_a_number_fails_its_run():
    with pytest.warns(UserWarning, match="1 of 1 runs failed"):
        results = Study(["PSO"], [Bowl(np.nan)], runs=1, termination=("n_eval", 25)).run()
    assert list(results.runs["status"]) == ["failed"]


@pytest.mark.parametrize(
    ("arguments", "error", "cause"),
    [
        ({"algorithms": ["IFDOO"]}, ValueError, "Did you mean 'IFDO'"),
        ({"algorithms": ["PSO:popsize=3"]}, TypeError, "Did you mean 'pop_size'"),
        ({"algorithms": ["DE:CR=2"]}, ValueError, "CR of DE must be at most 1"),
        ({"algorithms": [FDO]}, TypeError, r"Write FDO\(\)"),
        ({"algorithms": [FDO(), FDO(10)]}, ValueError, "Two algorithms have the label 'FDO'"),
        ({"algorithms": [FDO().setup(Bowl())]}, ValueError, "already set up"),
        ({"algorithms": []}, ValueError, "at least one"),
        ({"algorithms": {"a\nb": "FDO"}}, ValueError, "printable"),
        ({"problems": ["antena"]}, ValueError, "Did you mean 'antenna'"),
        ({"problems": ["zdt1"]}, ValueError, "2 objectives"),
        ({"problems": {"all": "classical"}}, ValueError, "is a suite"),
        ({"runs": 0}, ValueError, "runs must be at least 1"),
        ({"runs": 10**7, "problems": ["classical"]}, ValueError, "at most 10,000,000 runs"),
        ({"seed": -1}, ValueError, "seed"),
        ({"termination": 100}, TypeError, "termination"),
        ({"termination": {"PSO": ("n_gen", 1)}}, ValueError, "needs the labels"),
    ],
)
def test_a_bad_plan_is_refused(arguments, error, cause):
    with pytest.raises(error, match=cause):
        Study(**{"algorithms": ["FDO"], "problems": ["tf1"]} | arguments)
