"""The classical and 39-function suites against plain-loop transcriptions."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.optimize import minimize

from pymoo_bioinspired.problems import arrays, get_problem
from pymoo_bioinspired.problems.suites import composites
from tests.problems.suites import textbook
from tests.problems.support import NOISY, random_points, value

PLANAR = (23, 24, 29, 30, 31, 32, 33, 34)


def far_and_near(problem):
    """Points all over the box, and points about the optimum, where the small terms show."""
    far = random_points(problem, 6)
    best = problem.pareto_set()
    return np.vstack((far, best + 0.02 * (far - best)))


def noiseless(name, problem, points):
    noise = np.random.default_rng(0).random(len(points)) if name in NOISY else 0
    return problem.evaluate(points)[:, 0] - noise


@pytest.mark.parametrize("number", textbook.BWO)
def test_bwo_functions(number):
    name = f"bwo-f{number}"
    for n_var in (2,) if number in PLANAR else (4, 10, 50):
        problem = get_problem(name, n_var=n_var)
        points = far_and_near(problem)
        expected = [textbook.BWO[number](x.tolist()) for x in points]
        assert noiseless(name, problem, points) == pytest.approx(expected, rel=1e-10, abs=1e-11)


@pytest.mark.parametrize("number", textbook.CLASSICAL)
def test_classical_functions(number):
    kernel, shift = textbook.CLASSICAL[number]
    for n_var in (2, 10):
        problem = get_problem(f"tf{number}", n_var=n_var)
        points = far_and_near(problem)
        expected = [kernel((x - shift).tolist()) for x in points]
        assert noiseless(f"tf{number}", problem, points) == pytest.approx(expected, rel=1e-10, abs=1e-11)


@pytest.mark.parametrize("number", textbook.COMPOSITES)
@pytest.mark.parametrize("n_var", [2, 10])
def test_composites(number, n_var):
    problem = get_problem(f"tf{13 + number}", n_var=n_var)
    optima, matrices = composites.draw(number, n_var)
    points = far_and_near(problem)
    expected = [textbook.composite(number, x, optima, matrices) for x in points]
    assert problem.evaluate(points)[:, 0] == pytest.approx(expected, rel=1e-9)
    assert problem.evaluate(optima)[:, 0] == pytest.approx(100 * np.arange(10), abs=1e-9)
    assert value(problem, np.zeros(n_var)) == pytest.approx(900)
    assert matrices @ matrices.transpose(0, 2, 1) == pytest.approx(np.tile(np.eye(n_var), (10, 1, 1)))


def test_the_composites_instances_never_change():
    values = [value(get_problem(f"tf{number}"), np.linspace(-4, 4, 10)) for number in range(14, 20)]
    assert values == pytest.approx(
        [1325.89362053, 1359.95862633, 2364.66416769, 1655.61790976, 1319.83515211, 1474.27658566], rel=1e-9
    )


def test_a_composite_far_from_every_component_is_finite():
    assert np.isfinite(value(get_problem("tf19", shift=1000), np.zeros(10)))


def test_yang_draws_a_factor_for_every_coordinate():
    problem = get_problem("bwo-f28", n_var=3, seed=5)
    factors = np.random.default_rng(5).random((2, 3))
    assert problem.evaluate(np.array([[2.0, -3, 2], [1, 1, 1]]))[:, 0] == pytest.approx(
        [factors[0] @ [2, 9, 8], factors[1].sum()]
    )


@pytest.mark.parametrize("name", NOISY)
def test_the_runs_seed_alone_fixes_the_noise(name):
    def run(problem, seed):
        return minimize(problem, DE(pop_size=8), ("n_gen", 3), seed=seed).F

    used = get_problem(name)
    assert run(used, 0) == run(used, 0) == run(get_problem(name, seed=9), 0) != run(used, 1)


@pytest.mark.parametrize("name", NOISY)
def test_outside_a_run_the_problems_seed_fixes_fresh_noise(name):
    same_point = np.ones((5, 10))
    first, again, other = (get_problem(name, seed=seed).evaluate(same_point) for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert len(np.unique([first, other])) == 10


@given(st.sampled_from(["tf1", "tf5", "tf9", "tf17", "bwo-f8", "bwo-f39"]), st.data())
def test_a_shift_moves_the_function_and_its_optimum(name, data):
    shift = np.array(data.draw(st.lists(st.floats(-0.4, 0.4), min_size=3, max_size=3)))
    centred, moved = get_problem(name, n_var=3, shift=0), get_problem(name, n_var=3, shift=list(shift))
    points = random_points(centred, 4)
    assert np.array_equal(moved.evaluate(points), centred.evaluate(points - shift))
    assert moved.pareto_set() == pytest.approx(centred.pareto_set() + shift)


def test_csendes_is_zero_at_and_next_to_zero():
    assert value(get_problem("bwo-f22", n_var=3), [0, 5e-324, 1]) == pytest.approx(2 + np.sin(1))


@pytest.mark.parametrize("name", ["bwo-f1", "bwo-f19", "bwo-f28"])
def test_overflow_in_many_variables_is_infinity_without_a_warning(name):
    problem = get_problem(name, n_var=1000)
    assert value(problem, problem.xu) == np.inf


def test_a_zero_cancels_an_overflowed_product():
    assert value(get_problem("bwo-f19", n_var=1000), [10] * 999 + [0]) == 9990


@given(st.floats(-1e9, 1e9) | st.integers(-8, 8).map(lambda k: k * np.pi / 2))
def test_the_tangent_forms_are_the_sine_and_the_cosine(angle):
    z = np.array([angle])
    found = (arrays.cos(z), arrays.sin(z), *arrays.cos_and_sin(z, 1.0), arrays.sin_squared(z))
    expected = (np.cos(z), np.sin(z), np.cos(z), np.sin(z), np.sin(z) ** 2)
    assert np.ravel(found) == pytest.approx(np.ravel(expected), abs=2e-15, rel=0)
