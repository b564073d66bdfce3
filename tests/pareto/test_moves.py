import numpy as np
import pytest
from pymoo.core.problem import Problem
from pymoo.core.variable import Binary, Choice, Integer, Real
from pymoo.optimize import minimize
from pymoo.problems import get_problem

from pymoo_bioinspired import ParetoFDO
from pymoo_bioinspired.core.space import UNIT_BOX, space_of
from pymoo_bioinspired.pareto.moves import AxisSteps
from pymoo_bioinspired.pareto.swarm import END_GAP, Swarm, advance, isolation


def test_isolation_and_advance_by_hand():
    front = np.array([[0.25, 0.5], [0, 1], [1, 0], [0.5, 0.25]])
    assert isolation(front) == pytest.approx([0.5 + 0.75, END_GAP + 0.5, 0.5 + END_GAP, 0.75 + 0.5])
    assert advance(np.array([[0, 0.9], [0.2, 0.2], [1, 0]])).tolist() == [2, 3, 1]


@pytest.mark.parametrize("n", [4, 100])
def test_neighbours_are_two_others_and_the_nearer_is_first(n):
    F, scouts = np.column_stack((np.arange(n), -np.arange(n))).astype(float), np.arange(2000) % n
    nearest, second = Swarm(F, n, np.random.default_rng(0)).neighbours(scouts)
    assert ((nearest != scouts) & (second != scouts) & (nearest != second)).all()
    assert (abs(nearest - scouts) <= abs(second - scouts)).all()
    assert np.median(abs(nearest - scouts)) <= 2


@pytest.mark.parametrize("position", [0.0, 0.4, 1.0])
def test_a_step_changes_exactly_one_free_variable(position):
    kinds = [
        Real(bounds=(2, 2)),
        Real(bounds=(0, 1)),
        Binary(),
        Integer(bounds=(1, 5)),
        Choice(options=list("abc")),
    ]
    space = space_of(Problem(vars=dict(zip("vwxyz", kinds, strict=True)), n_obj=2), UNIT_BOX)
    X = np.full((400, 5), position)
    trials = AxisSteps()(X, space, np.random.default_rng(0)).clip(0, 1)
    before, after = (
        np.where(space.levels, np.minimum(P * space.levels, space.levels - 1) // 1, P) for P in (X, trials)
    )
    assert (before != after).sum(axis=1).tolist() == [1] * 400
    assert (before != after).any(axis=0).tolist() == [False, True, True, True, True]
    assert set(after[:, 4]) == {0, 1, 2}


def test_a_length_that_worked_is_tried_again():
    steps, X = AxisSteps(), np.full((2000, 1), 0.5)
    steps.remember(np.array([0.1, 0.0, 1.0]))
    lengths = abs(steps(X, space_of(Problem(n_var=1, xl=0, xu=1)), np.random.default_rng(0)) - X)
    # Half the steps repeat a length, and this is one of seven.
    assert np.isclose(lengths, 0.1).mean() == pytest.approx(1 / 14, abs=0.02)


@pytest.mark.parametrize("seed", range(3))
def test_every_piece_of_a_disconnected_front_is_kept(seed):
    F = minimize(get_problem("dtlz7"), ParetoFDO(), ("n_eval", 5_000), seed=seed).F
    pieces = (F[:, :2] > 0.5) @ [1, 2]
    assert np.bincount(pieces, minlength=4).min() >= 10
