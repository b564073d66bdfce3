"""The descent and its parts, against SciPy's SLSQP and the textbook formulas."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize

from pymoo_bioinspired import get_problem
from pymoo_bioinspired.hybrid.moves.descent import Descent
from pymoo_bioinspired.hybrid.points import Point
from pymoo_bioinspired.hybrid.sqp.curvature import DenseCurvature, LimitedCurvature
from pymoo_bioinspired.hybrid.sqp.subproblem import elastic_distance, least_distance
from tests.hybrid.support import Formula, alone, ellipsoid, rosenbrock, sphere

SEEDS = st.integers(0, 10**6)


def from_the_best(search):
    return Descent(search, search.best)


# Problems 71 and 35 of Hock and Schittkowski (1981), and three whose answers are plain.
KNOWN = {
    "hs71": (
        Formula(
            lambda X: X[..., 0] * X[..., 3] * X[..., :3].sum(-1) + X[..., 2],
            4,
            1,
            5,
            g=[lambda X: 25 - X.prod(-1)],
            h=[lambda X: (X**2).sum(-1) - 40],
        ),
        [1, 5, 5, 1],
        17.0140173,
    ),
    "hs35": (
        Formula(
            lambda X: 9 - X @ [8, 6, 4] + (X @ [[2, 1, 1], [1, 2, 0], [1, 0, 1]] * X).sum(-1),
            3,
            0,
            3,
            g=[lambda X: X @ [1, 1, 2] - 3],
        ),
        [0.5] * 3,
        1 / 9,
    ),
    "rosenbrock": (Formula(rosenbrock, 2), [-1.2, 1], 0),
    "ellipsoid": (Formula(ellipsoid), [-2] * 10, 0),
    "at a wall": (Formula(sphere, 3, np.array([2, -5, -5]), np.array([5, 5, 0.5])), [4, 4, 0], 1.25),
}


@pytest.mark.parametrize("name", KNOWN)
def test_it_ends_where_slsqp_does(name):
    problem, start, best = KNOWN[name]
    start = np.array(start, dtype=float)
    rules = [{"type": "ineq", "fun": lambda x, g=g: -g(x)} for g in problem.g]
    rules += [{"type": "ineq", "fun": lambda x, h=h: 1e-4 + h(x) * np.array([1, -1])} for h in problem.h]
    bounds = list(zip(problem.xl, problem.xu, strict=True))
    peer = optimize.minimize(problem.f, start, method="SLSQP", bounds=bounds, constraints=rules, tol=1e-12)

    def from_the_start(search):
        x = (start - problem.xl) / (problem.xu - problem.xl)
        F, G, H = problem.evaluate(start[None], return_values_of=["F", "G", "H"])
        if not search.constrained:
            return Descent(search, Point(x, F[0], F[0, 0]))
        return Descent(
            search, search.units.points(x[None], F[0], G, H, (G <= 0).all() & (H == 0).all()).point(0)
        )

    move, result = alone(from_the_start, problem)
    assert move.done
    # An equality is met within pymoo's tolerance, which leaves room for a lower f.
    assert result.F[0] == pytest.approx(best, abs=3e-5 if problem.h else 1e-8)
    assert result.F[0] == pytest.approx(peer.fun, abs=1e-7)
    assert result.X == pytest.approx(peer.x, abs=1e-3)  # an error in x shows in f as its square


def test_it_settles_between_two_nearly_parallel_constraints():
    spring = get_problem("eng-spring")
    ends = [alone(from_the_best, spring, seed=seed)[1].F for seed in range(5)]
    assert np.median(ends) == pytest.approx(spring.pareto_front().item(), rel=1e-6)


@pytest.mark.parametrize("constraints", [[], [lambda X: X.sum(-1)]])
def test_with_many_variables_it_holds_no_matrix(constraints):
    move, _ = alone(from_the_best, Formula(sphere, 150, g=constraints), 400)
    assert isinstance(move.curvature, LimitedCurvature)
    _, result = alone(from_the_best, Formula(sphere, 150, g=constraints))
    assert result.X == pytest.approx(np.full(150, 0 if constraints else 1), abs=1e-5)


def test_probes_grow_until_they_show_in_six_digits():
    def printed(X):
        return np.array([float(f"{100 + f:.6g}") for f in sphere(X)])

    _, result = alone(from_the_best, Formula(printed))
    assert sphere(result.X) < 0.01


def test_a_failed_probe_is_tried_again():
    rng = np.random.default_rng(1)
    _, result = alone(from_the_best, Formula(lambda X: np.where(rng.random(len(X)) < 0.1, np.nan, sphere(X))))
    assert result.F[0] < 1e-12


def test_it_gives_up_soon_on_a_plateau():
    move, result = alone(from_the_best, Formula(lambda X: np.ones(len(X))))
    assert move.done
    assert result.moves["descent"].evaluations <= 5 * 10


@given(SEEDS)
def test_the_least_distance_is_slsqps(seed):
    rng = np.random.default_rng(seed)
    A = rng.standard_normal((5, 4))
    b = A @ rng.standard_normal(4) + rng.random(5)
    z, multipliers = least_distance(A, b)
    rule = {"type": "ineq", "fun": lambda z: b - A @ z}
    peer = optimize.minimize(lambda z: z @ z / 2, np.zeros(4), method="SLSQP", constraints=rule, tol=1e-13)
    assert z == pytest.approx(peer.x, abs=1e-5)
    assert z == pytest.approx(-multipliers @ A, abs=1e-8)


def test_constraints_that_contradict_give_way_alike():
    A, b = np.array([[1.0], [-1.0]]), np.array([1.0, -3.0])
    assert least_distance(A, b) is None
    assert elastic_distance(A, b, 2)[0] == pytest.approx([2], abs=0.01)


@given(SEEDS)
def test_both_curvatures_follow_the_bfgs_formula(seed):
    rng = np.random.default_rng(seed)
    root, s, g = rng.standard_normal((4, 4)), rng.standard_normal(4), 0.01 * rng.standard_normal(4)
    y = (root @ root.T + 2 * np.eye(4)) @ s
    for curvature, size in ((DenseCurvature(4, 1.5), 1.5), (LimitedCurvature(4, 1.5), y @ y / (s @ y))):
        curvature.update(s, y)
        B = size * (np.eye(4) - np.outer(s, s) / (s @ s)) + np.outer(y, y) / (s @ y)
        step, _ = curvature.step(np.full(4, 0.5), g, np.empty((0, 4)), np.empty(0))
        assert step == pytest.approx(-np.linalg.solve(B, g), abs=1e-12)
