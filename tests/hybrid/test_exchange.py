"""The exchange search against hand calculations, and on allocations whose best is known."""

from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pymoo.optimize import minimize
from scipy.optimize import minimize as scipy_minimize

from pymoo_bioinspired import Hybrid
from pymoo_bioinspired.hybrid.moves.balance import Balance
from pymoo_bioinspired.hybrid.moves.descent import Descent
from pymoo_bioinspired.hybrid.moves.exchange import Exchange, other_dips
from pymoo_bioinspired.hybrid.points import Points
from pymoo_bioinspired.hybrid.sqp.prices import Prices
from tests.hybrid.support import Formula, alone, solved, sphere

WORTH = np.array([1.0, 1.1, 3.0, 1.2, 2.8, 1.3, 2.6, 1.4])
ROOM = 2.1
# From here, no change of one variable leads to a better basin and keeps the constraint.
START = np.array([0.69, 0, 0.69, 0, 0.69, 0, 0, 0])


def loss(X, worth=WORTH):
    """Projects that pay only once they are about half funded."""
    return -(1 / (1 + np.exp(-20 * (X - 0.5)))) @ worth


def allocation(f=loss, unit=1.0):
    return Formula(lambda X: unit * f(X), 8, 0, 1, g=[lambda X: X.sum(1) - ROOM])


def exchanged(problem, seed):
    """One exchange search, after a descent from `START`."""

    def exchange(search):
        descent = Descent(search, search.best)
        while not descent.done:
            X = descent.propose()
            F, G = problem.evaluate(X)
            descent.receive(search.units.points(X, F[:, 0], G, G[:, :0], G[:, 0] <= 0))
        search.offer(descent.best)
        return Exchange(search, descent.prices)

    return alone(exchange, problem, seed=seed, sampling=np.outer(np.linspace(0.9, 1, 16), START))[0]


def test_the_prices_are_the_lagrange_multipliers():
    """With x₁ + x₂ ≤ b, the least f is (2 − b)² / 2. So at b = 0, a unit of x₁ + x₂ is worth 2."""
    problem = Formula(sphere, 2, g=[lambda X: 7 * X.sum(1)])
    descent, _ = alone(lambda search: Descent(search, search.best), problem)
    assert descent.prices.slope == pytest.approx([20, 20], rel=1e-5)  # the box is 10 wide


def test_a_constraint_that_does_not_bind_has_no_price():
    problem = Formula(sphere, 2, g=[lambda X: X.sum(1) - 4])
    assert "exchange" not in solved(problem, 2000).moves


def test_the_lagrangian_marks_up_debts_and_marks_down_credits():
    prices = Prices(np.array([2.0, 0.5]), np.ones(1))
    changes = np.array([[-1.0, 1.0, 2.0], [1.0, -2.0, 0.0], [np.nan, 0.0, 0.0]])
    assert prices.lagrangian(changes).tolist() == [2, -3, np.inf]
    assert prices.lagrangian(changes, markup=4).tolist() == [11, 0, np.inf]


def test_the_dips_are_the_nearest_on_each_side_and_the_deepest():
    grid = (np.arange(40) + 0.3) / 40
    places, depths = np.array([0.11, 0.27, 0.42, 0.58, 0.73, 0.9]), np.array([1, 2, 0, 3, 2, -1])
    levels = (1000 * (grid[:, None] - places) ** 2 + depths).min(axis=1)
    assert other_dips(grid, levels, own=0.42) == pytest.approx([0.27, 0.58, 0.9])


def test_a_balance_restores_a_curved_constraint_with_the_other_variables():
    def evaluated(X):
        return Points(X, np.column_stack((-10 * X[:, 0], X.prod(axis=1) - 0.125)), np.zeros(len(X)))

    origin, prices = evaluated(np.full((1, 3), 0.5)).point(0), Prices(np.array([20.0]), np.full(3, 5.0))
    balance = Balance(origin, prices, evaluated(np.array([[0.8, 0.5, 0.5]])), held=np.array([[0, 0]]))
    while not balance.done:
        balance.receive(evaluated(balance.propose()))
    assert balance.best.x == pytest.approx([0.8, *[np.sqrt(0.125 / 0.8)] * 2], abs=2e-3)


@pytest.mark.parametrize("seed", range(3))
def test_an_exchange_moves_funds_from_one_project_to_a_better_one(seed):
    move = exchanged(allocation(), seed)
    funded = move.lead.x > 0.5
    assert funded.sum() == 3
    assert WORTH[funded].sum() > WORTH[START > 0].sum()
    assert move.lead.x.sum() == pytest.approx(ROOM, abs=0.01)


def test_it_finds_the_best_allocation_among_twenty_projects():
    """The projects cost alike, so the worthiest are funded. SLSQP says how many, and how much."""
    worth = np.random.default_rng(0).permutation(np.linspace(1, 2, 20))
    f, room = partial(loss, worth=worth), {"type": "ineq", "fun": lambda x: 5 - x.sum()}
    starts = [5 / n * ((-worth).argsort().argsort() < n) for n in range(5, 11)]
    least = min(scipy_minimize(f, x, bounds=[(0, 1)] * 20, constraints=room, tol=1e-12).fun for x in starts)
    result = solved(Formula(f, 20, 0, 1, g=[lambda X: X.sum(1) - 5]), 20_000)
    assert result.F[0] == pytest.approx(least, rel=1e-7)


@settings(max_examples=2)
@given(st.sampled_from([-600, 600]), st.integers(0, 99))
def test_the_unit_of_f_changes_no_point_of_an_exchange(power, seed):
    plain, scaled = allocation(), allocation(unit=2.0**power)
    for problem in (plain, scaled):
        assert exchanged(problem, seed).lead is not None
    assert np.array_equal(np.vstack(plain.batches), np.vstack(scaled.batches))


def test_the_grids_of_many_variables_come_in_small_batches():
    problem, prices = Formula(sphere, 60, g=[lambda X: X.sum(1)]), Prices(np.ones(1), np.ones(60))
    move, _ = alone(lambda search: Exchange(search, prices), problem)
    grids = problem.batches[1:5]
    assert [len(batch) for batch in grids] == [200] * 4
    changed = ~np.isclose(np.vstack(grids), 10 * move._origin.x - 5, rtol=0)
    assert sorted(changed.sum(axis=0)) == [0] * 20 + [20] * 40


def test_it_goes_on_where_every_other_basin_fails():
    def fails_when_funded(X):
        return np.where((X[:, 3:] > 0.3).any(axis=1), np.nan, loss(X))

    problem = allocation(fails_when_funded)
    result = minimize(problem, Hybrid(sampling=np.full(8, 0.2)), ("n_eval", 6000), seed=1)
    assert result.moves["exchange"].evaluations > 160
    assert np.isfinite(np.vstack(problem.batches)).all()
    assert result.F[0] < -5
