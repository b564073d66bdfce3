"""What Hybrid promises beyond the contract of every algorithm."""

import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pymoo.optimize import minimize
from pymoo.termination.default import DefaultSingleObjectiveTermination

from pymoo_bioinspired import Hybrid, get_problem
from pymoo_bioinspired.hybrid.account import MOST_IMPROVEMENTS, Account, MoveTotals
from tests.hybrid.support import Formula, ellipsoid, rastrigin, rosenbrock, solved, sphere


def test_the_default_budget_is_2000_evaluations_a_variable():
    assert minimize(Formula(sphere, 2), Hybrid(), seed=1).algorithm.evaluator.n_eval == 4000


def test_a_run_does_not_depend_on_its_budget():
    short, long = Formula(rastrigin, 3), Formula(rastrigin, 3)
    solved(short, 500)
    minimize(long, Hybrid(), ("n_eval", 900), seed=1)
    assert np.array_equal(np.vstack(short.batches), np.vstack(long.batches)[:500])


def test_a_tolerance_does_not_end_it_in_the_first_basin():
    def two_basins(X):
        return np.minimum(sphere(X + 3), 30 * sphere(X - 3) - 1)

    ending = DefaultSingleObjectiveTermination(period=5, n_max_gen=np.inf, n_max_evals=50_000)
    algorithm = Hybrid(sampling=np.full(2, -2.0))
    results = [minimize(Formula(two_basins, 2), algorithm, ending, seed=seed) for seed in range(7)]
    assert np.median([result.F[0] for result in results]) == pytest.approx(-1)  # most runs find it
    assert all(2000 < result.algorithm.evaluator.n_eval < 6000 for result in results)


@settings(max_examples=3)
@given(st.lists(st.integers(-30, 30), min_size=5, max_size=5), st.integers(0, 99))
def test_units_change_no_point(powers, seed):
    """Powers of two scale without rounding, so the runs are the same to the bit."""

    def run(f_unit, g_unit, *units):
        units = np.array(units)
        g = [lambda X: g_unit * (X / units).sum(1), lambda X: (X / units)[:, 0] ** 2 - 4]
        problem = Formula(lambda X: f_unit * rastrigin(X / units), 3, -4 * units, 4 * units, g=g)
        solved(problem, 400, seed)
        return np.vstack(problem.batches) / units

    assert np.array_equal(run(*2.0 ** np.array(powers)), run(*np.ones(5)))


def noisy(X, rng=np.random.default_rng(1)):  # noqa: B008
    return ellipsoid(X) * (1 + 0.01 * rng.standard_normal(len(X)))


def known_near_the_optimum_alone(X):
    return np.where((np.abs(X[:, :2] - 1) > 1).any(axis=1), np.nan, ellipsoid(X))


HOSTILE = {
    "1% noise": (Formula(noisy), 8000, 1e-3),
    "NaN nearly everywhere": (Formula(known_near_the_optimum_alone), 4000, 1e-8),
    "NaN beside the optimum": (Formula(lambda X: np.where(X[:, 0] > 0, np.nan, sphere(X) - 1)), 4000, 1e-3),
    "steps": (Formula(lambda X: (np.floor(2 * X - 1.5) ** 2).sum(1)), 2000, 0),
    "a plateau": (Formula(lambda X: np.minimum(sphere(X), 20)), 4000, 1e-8),
    "far from zero": (Formula(lambda X: ellipsoid(X - 1e9), 10, 1e9 - 5, 1e9 + 5), 2000, 1e-8),
    "constraints of unlike scales": (
        Formula(
            lambda X: sphere(X) - 1.25, g=[lambda X: 1e6 * X[:, 0], lambda X: 1e-6 * (X[:, 1] ** 2 - 0.25)]
        ),
        300,
        1e-7,
    ),
    "a fixed variable": (
        Formula(lambda X: sphere(X) - 4, 3, np.array([-5, 3, -5]), np.array([5, 3, 5])),
        60,
        1e-10,
    ),
}


@pytest.mark.parametrize("name", HOSTILE)
def test_it_survives_what_simulators_do(name):
    problem, evaluations, error = HOSTILE[name]
    assert -1e-12 <= solved(problem, evaluations).F[0] <= error


@pytest.mark.parametrize("stand_in", [1e30, 1e308])
@pytest.mark.parametrize("failing", ["f", "g"])
@pytest.mark.parametrize("n_failed_starts", [10, 15, 20])
def test_a_huge_number_for_a_failure_does_not_become_the_unit(stand_in, failing, n_failed_starts):
    def answer(name, function):
        return lambda X: np.where((X[:, 0] < -1) & (name == failing), stand_in, function(X))

    start = np.random.default_rng(1).uniform(-1, 5, (20, 10))
    start[:n_failed_starts, 0] = -2
    problem = Formula(answer("f", sphere), g=[answer("g", lambda X: X.sum(1) - 7)])
    assert solved(problem, 600, sampling=start).F[0] == pytest.approx(10 * 0.3**2, rel=1e-6)


def test_it_reaches_the_antennas_optimum():
    ends = [solved(get_problem("antenna"), 4000, seed).F[0] for seed in range(3)]
    assert np.median(ends) == pytest.approx(-19.714, abs=5e-4)


@pytest.mark.parametrize("size", [3, 8])
@pytest.mark.parametrize("kind", [{}, {"g": [lambda X: X.sum(1)]}, {"vtype": int}])
def test_every_batch_is_a_multiple_of_batch_size(size, kind):
    problem = Formula(rastrigin, 4, **kind)
    solved(problem, 2400, batch_size=size)
    assert {len(batch) % size for batch in problem.batches} == {0}


def test_padded_batches_do_not_cut_the_first_descent_short():
    result = solved(
        Formula(rosenbrock), 1400, sampling=np.full((24, 10), -4.0) + np.eye(24, 10), batch_size=8
    )
    assert list(result.moves) == ["start", "descent"]


def test_a_callback_may_change_batch_size():
    def more_workers(algorithm):
        algorithm.batch_size = 7

    problem = Formula(sphere, 3)
    minimize(problem, Hybrid(), ("n_eval", 6 + 7 * 30), callback=more_workers, seed=1)
    assert {len(batch) % 7 for batch in problem.batches[1:]} == {0}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"batch_size": 0}, "at least 1"),
        ({"batch_size": 5000}, "at most 1,024"),
        ({"pop_size": 20}, "pop_size"),
    ],
)
def test_a_bad_option_is_refused(options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        Hybrid(**options)


def test_its_state_does_not_grow_with_the_square_of_the_variables():
    def size(n_var):
        problem = Formula(sphere, n_var)
        algorithm = solved(problem, 3000).algorithm
        problem.batches.clear()
        return len(pickle.dumps(algorithm))

    assert size(2000) < 2.5 * size(1000)


@pytest.mark.parametrize("name", ["fm", "eng-speed-reducer"])
def test_the_account_adds_up(name):
    result = solved(get_problem(name), 777)
    feasible = [step for step in result.improvements if step.cv == 0]
    assert sum(move.evaluations for move in result.moves.values()) == 777
    assert sum(move.improvements for move in result.moves.values()) == len(result.improvements)
    assert sum(move.gain for move in result.moves.values()) == pytest.approx(feasible[0].f - result.F[0])
    assert feasible[-1].f == result.F[0]


def test_the_account_credits_each_move_with_its_own_gains():
    account = Account()
    for entry in [("start", 4, 9, 3), ("descent", 6, 20, 0), ("axis", 9, 15, 0), ("descent", 10, 14.5, 0)]:
        account.spend(*entry[:2])
        account.improve(entry[0], *entry[2:])
    assert account.totals() == {
        "start": MoveTotals(4, 1, 0, 0),
        "descent": MoveTotals(3, 2, 0.5, 3),
        "axis": MoveTotals(3, 1, 5, 0),
    }


def test_a_long_list_of_improvements_keeps_its_ends():
    account = Account()
    for n in range(1, 5001):
        account.spend("descent", n)
        account.improve("descent", -n, 0)
    kept = account.improvements()
    assert len(kept) <= MOST_IMPROVEMENTS
    assert (kept[0].f, kept[-1].f, account.totals()["descent"].gain) == (-1, -5000, 4999)
