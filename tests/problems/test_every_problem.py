"""What holds for every problem on a box of real variables."""

import copy
import pickle

import numpy as np
import pytest
from scipy.optimize import differential_evolution

from pymoo_bioinspired.problems import get_problem
from tests.problems.support import BOX_PROBLEMS, NOISY, problem_or_skip, random_points, value

every_problem = pytest.mark.parametrize("name", BOX_PROBLEMS)


def least_found_by_scipy(problem, *, generations, seed=1):
    return differential_evolution(
        lambda points: problem.evaluate(points.T)[:, 0],
        list(zip(problem.xl, problem.xu, strict=True)),
        maxiter=generations,
        popsize=10,
        tol=1e-9,
        seed=seed,
        polish=False,
        vectorized=True,
        updating="deferred",
    ).fun


def assert_is_the_optimum(problem, generations=60):
    best, least = problem.pareto_set()[0], problem.pareto_front().item()
    tolerance = 1e-9 * max(1, abs(least))
    assert np.all((problem.xl <= best) & (best <= problem.xu))
    noise = 1 if problem.name() in ("tf7", "bwo-f16") else 0
    assert least - tolerance <= value(problem, best) <= least + noise + tolerance
    span = problem.xu - problem.xl
    steps = np.random.default_rng(0).normal(size=(200, problem.n_var)) * np.logspace(-9, -1, 200)[:, None]
    assert problem.evaluate(np.clip(best + span * steps, problem.xl, problem.xu)).min() >= least - tolerance
    if generations:
        assert least_found_by_scipy(problem, generations=generations) >= least - tolerance


def smallest(name):
    """The problem in few variables, where a short search can find the global optimum."""
    fixed = name in ("antenna", "fm", "evacuation") or name.startswith("cec2019")
    return problem_or_skip(name, **({} if fixed else {"n_var": 4 if name == "bwo-f35" else 2}))


@every_problem
def test_the_optimum_is_attained_and_nothing_lower_is_found(name):
    assert_is_the_optimum(problem_or_skip(name), generations=0)
    assert_is_the_optimum(smallest(name))


@pytest.mark.parametrize(
    ("name", "shift"),
    [
        ("tf1", [500, -3]),
        ("tf2", -40),
        ("tf4", [0, 300]),
        ("tf6", [-750.3, 0.2]),
        ("tf8", [0, -700]),
        ("tf12", [100, -90]),
        ("tf13", 0),
        ("bwo-f27", [200, -200]),
        ("bwo-f32", 600),
        ("bwo-f34", [3, -4]),
    ],
)
def test_the_optimum_of_a_shifted_problem_is_the_one_inside_the_box(name, shift):
    assert_is_the_optimum(get_problem(name, n_var=2, shift=shift), generations=100)


@pytest.mark.parametrize(("name", "shift"), [("tf9", 6), ("tf13", 55), ("tf5", 30), ("bwo-f30", 0.5)])
def test_an_unknown_optimum_is_not_guessed(name, shift):
    problem = get_problem(name, shift=shift)
    assert problem.pareto_front() is None
    assert problem.pareto_set() is None


@pytest.mark.parametrize(
    ("name", "least"),
    [("tf6", 4_225_000), ("tf8", -5_141_653), ("tf13", 4.100628e9), ("bwo-f30", -2.021807)],
)
def test_published_least_values(name, least):
    assert get_problem(name).pareto_front().item() == pytest.approx(least, rel=1e-6)


@every_problem
def test_a_batch_gives_exactly_the_values_of_its_rows(name):
    points = random_points(problem_or_skip(name), 1300)  # enough to be cut into blocks
    batch = get_problem(name).evaluate(np.asfortranarray(points))[:, 0]
    rows = slice(20) if name in NOISY else slice(None, None, 65)
    single = get_problem(name)
    assert batch[rows].tolist() == [value(single, x) for x in points[rows]]
    assert np.isfinite(batch).all()


@every_problem
def test_copies_keep_their_name_and_values(name):
    problem = problem_or_skip(name.upper())
    points = np.vstack((random_points(problem, 2), problem.xl, problem.xu))
    points.flags.writeable = False
    copies = [pickle.loads(pickle.dumps(problem)), copy.deepcopy(problem)]
    expected = problem.evaluate(points)
    for other in copies:
        assert other.name() == name
        assert np.array_equal(other.evaluate(points), expected)


@every_problem
def test_whole_numbers_and_empty_batches_are_taken(name):
    problem = problem_or_skip(name)
    ones = np.ones((1, problem.n_var), dtype=int)
    assert problem.evaluate(ones) == get_problem(name).evaluate(ones.astype(float))
    assert problem.evaluate(ones[:0]).shape == (0, 1)
