"""The covariance search, against pycma."""

import cma
import numpy as np
import pytest

from pymoo_bioinspired.hybrid.moves.covariance import Chances, Covariance
from pymoo_bioinspired.hybrid.moves.gaussian import Gaussian, default_size
from tests.hybrid.support import ROTATION, STIFFNESS, Formula, alone, ellipsoid, rosenbrock, sphere


def pycma(mean, sigma, seed=1, **options):
    randn = np.random.default_rng(seed).standard_normal
    options |= {"verbose": -9, "seed": np.nan, "randn": lambda *shape: randn(shape)}
    return cma.CMAEvolutionStrategy(mean, sigma, options)


def from_the_middle(search):
    return Covariance(search, np.full(search.n_var, 0.5), 0.1, default_size(search.n_var))


@pytest.mark.parametrize(("n_var", "size"), [(10, 10), (10, 40), (30, 14)])
def test_a_generation_moves_the_distribution_as_pycma_does(n_var, size, monkeypatch):
    monkeypatch.setattr("pymoo_bioinspired.hybrid.moves.gaussian.LEARNING_SPEED", 1)
    theirs, ours = pycma(np.zeros(n_var), 0.5, popsize=size), Gaussian(np.zeros(n_var), 0.5, size)
    X = np.array(theirs.ask())
    theirs.tell(list(X), list(sphere(X)))
    z = X[sphere(X).argsort()] / 0.5
    ours.learn(z, z)
    assert ours.weights == pytest.approx(theirs.sp.weights, abs=1e-9)
    assert ours.mean == pytest.approx(theirs.mean, abs=1e-9)
    # pycma damps σ more than the tutorial does where the population is large.
    undamped = np.log(theirs.sigma / 0.5) * theirs.adapt_sigma.damps
    assert np.log(ours.sigma / 0.5) * ours._d_sigma == pytest.approx(undamped, rel=0.05)
    assert np.abs(ours.C - theirs.sm.C).max() < 0.02 * np.abs(theirs.sm.C - np.eye(n_var)).max()


@pytest.mark.parametrize(("function", "n_var"), [(sphere, 6), (rosenbrock, 4)])
def test_it_needs_about_as_many_evaluations_as_pycma(function, n_var):
    ours, theirs = [], []
    for seed in (1, 2, 3):
        _, result = alone(from_the_middle, Formula(function, n_var), seed=seed, target=1e-8)
        ours.append(result.moves["covariance"].evaluations if result.F[0] < 1e-8 else np.inf)
        peer = pycma(np.zeros(n_var), 1.0, seed, ftarget=1e-8).optimize(function)
        theirs.append(peer.countevals if peer.best.f < 1e-8 else np.inf)
    assert np.median(ours) / np.median(theirs) == pytest.approx(1, abs=0.3)


def test_it_learns_the_inverse_of_the_hessian():
    move, _ = alone(from_the_middle, Formula(ellipsoid), target=1e-10)
    root = ROTATION * np.sqrt(STIFFNESS)
    assert np.linalg.cond(root.T @ move.gaussian.C @ root) < 10  # it begins at 10,000


def test_with_many_variables_it_learns_their_scales_in_a_vector():
    stiffness = np.repeat([1.0, 1e3], 60)
    move, result = alone(from_the_middle, Formula(lambda X: (X - 1) ** 2 @ stiffness, 120), 15_000)
    assert move.gaussian.C.shape == (120,)
    assert np.median(move.gaussian.C[:60]) > 100 * np.median(move.gaussian.C[60:])
    assert result.F[0] < 1


def test_it_reaches_an_optimum_in_a_corner():
    _, result = alone(from_the_middle, Formula(sphere, 4, xl=2, xu=5), 3000)
    assert result.X == pytest.approx([2] * 4, abs=1e-7)


def test_chances_move_towards_the_winners_options():
    chances = Chances(np.array([4]), np.array([0.1]), trust=0.0)
    assert chances.draw(np.array([[0.1], [0.3], [0.6], [0.9]] + [[0.1]] * 6))[:4, 0] * 8 == pytest.approx(
        [1, 3, 5, 7]
    )
    chances.learn(np.array([2, 3]), np.array([0.75, 0.25]))
    assert chances._chances[0] == pytest.approx([0.225, 0.225, 0.3, 0.25])


def test_a_guessed_shape_is_scaled_to_its_longest_axis_and_made_rounder():
    turn = np.array([[0.6, -0.8], [0.8, 0.6]])
    gaussian = Gaussian(np.zeros(2), 1.0, 6, shape=turn @ np.diag([7.0, 7e-5]) @ turn.T)
    assert pytest.approx(turn @ np.diag([1, 1e-4]) @ turn.T, abs=1e-12) == gaussian.C
