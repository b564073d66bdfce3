"""The CEC suites against the organisers' values and two independent programs."""

import csv
from pathlib import Path

import numpy as np
import pytest

from pymoo_bioinspired.problems import get_problem
from pymoo_bioinspired.problems.suites.cec.cec2013 import DIMENSIONS
from pymoo_bioinspired.problems.suites.cec.data import cec2013_data
from tests.problems.support import problem_or_skip, random_points, value

REFERENCE = Path(__file__).parents[5] / "shared" / "reference"
# Far from its optimum, CEC2013 F8 takes cosines of numbers so large that their last bit decides the value.
F8_FAR_TOLERANCE = 1e-2


def near(expected, tolerance=1e-9):
    return pytest.approx(expected, rel=tolerance, abs=tolerance)


def around_the_optimum(problem, count):
    radii = np.logspace(-3, 0, count)[:, None]
    return problem.pareto_set() + radii * np.random.default_rng(1).uniform(-1, 1, (count, problem.n_var))


@pytest.mark.skipif(not REFERENCE.is_dir(), reason="the organisers' values are not beside the project")
@pytest.mark.parametrize("suite", ["cec2013", "cec2019"])
def test_the_organisers_values(suite):
    rows = list(csv.DictReader((REFERENCE / f"{suite}.csv").read_text().splitlines()))
    assert rows
    for row in rows:
        name = f"{suite}-f{row['function']}"
        far = name == "cec2013-f8" and row["kind"] in ("random", "origin")
        found = value(problem_or_skip(name, n_var=int(row["n_var"])), row["x"].split())
        assert found == near(float(row["value"]), F8_FAR_TOLERANCE if far else 1e-9), row


# pygmo's F5 and F21 use fractional exponents where the organisers' program has whole ones.
@pytest.mark.parametrize("number", sorted(set(range(1, 29)) - {5, 21}))
def test_cec2013_agrees_with_pygmo_in_every_dimension(number):
    pygmo = pytest.importorskip("pygmo")
    for n_var in DIMENSIONS:
        ours = problem_or_skip(f"cec2013-f{number}", n_var=n_var)
        theirs = pygmo.problem(pygmo.cec2013(number, n_var))
        far_tolerance = F8_FAR_TOLERANCE if number == 8 else 1e-9
        for points, tolerance in (
            (random_points(ours, 4), far_tolerance),
            (around_the_optimum(ours, 4), 1e-9),
        ):
            assert ours.evaluate(points)[:, 0] == near([theirs.fitness(x)[0] for x in points], tolerance)


def different_powers(z):
    return sum(abs(v) ** (2 + 4 * i // (len(z) - 1)) for i, v in enumerate(z)) ** 0.5


def f21_by_loops(x, shifts, matrices):
    n = len(x)
    y = x - shifts[:5]
    z = matrices[0] @ (0.02048 * y[0]) + 1
    rosenbrock = sum(100 * (z[i] ** 2 - z[i + 1]) ** 2 + (z[i] - 1) ** 2 for i in range(n - 1))
    z = matrices[2] @ y[2]
    z = matrices[3] @ [v ** (1 + 0.5 * i / (n - 1) * v**0.5) if v > 0 else y[2, i] for i, v in enumerate(z)]
    cigar = z[0] ** 2 + 1e6 * sum(z[1:] ** 2)
    z = matrices[3] @ y[3]
    for i in (0, -1):
        h, (c1, c2) = np.log(abs(z[i])), (10, 7.9) if z[i] > 0 else (5.5, 3.1)
        z[i] = np.sign(z[i]) * np.exp(h + 0.049 * (np.sin(c1 * h) + np.sin(c2 * h)))
    discus = 1e6 * z[0] ** 2 + sum(z[1:] ** 2)
    parts = (
        rosenbrock,
        1e-6 * different_powers(matrices[1] @ y[1]),
        1e-26 * cigar,
        1e-6 * discus,
        y[4] @ y[4] / 10,
    )
    weights = [np.exp(-(v @ v) / (2 * n * (10 * k + 10) ** 2)) / np.sqrt(v @ v) for k, v in enumerate(y)]
    return 700 + np.average(parts + 100 * np.arange(5), weights=weights)


@pytest.mark.parametrize("n_var", DIMENSIONS)
def test_cec2013_f5_and_f21_agree_with_plain_loops(n_var):
    f5, f21 = (problem_or_skip(f"cec2013-f{number}", n_var=n_var) for number in (5, 21))
    shifts, matrices = cec2013_data(n_var, None)
    for x in (*random_points(f5, 3), *around_the_optimum(f5, 3)):
        assert value(f5, x) == near(different_powers(x - shifts[0]) - 1000)
        assert value(f21, x) == near(f21_by_loops(x, shifts, matrices))


def test_a_composition_is_its_component_on_that_components_optimum():
    problem = problem_or_skip("cec2013-f27", bias=False)
    assert problem.evaluate(cec2013_data(30, None)[0][:5])[:, 0] == near([0, 100, 200, 300, 400])


def test_a_composition_weighs_equally_where_every_weight_underflows():
    pygmo = pytest.importorskip("pygmo")
    x = np.full(10, 5000.0)
    expected = pygmo.problem(pygmo.cec2013(22, 10)).fitness(x)[0]
    assert value(problem_or_skip("cec2013-f22", n_var=10), x) == near(expected)


@pytest.mark.parametrize("number", range(1, 11))
def test_cec2019_agrees_with_minionpy(number):
    minionpy = pytest.importorskip("minionpy")
    ours = get_problem(f"cec2019-f{number}")
    points = np.vstack((random_points(ours, 20), around_the_optimum(ours, 20), np.zeros(ours.n_var)))
    theirs = minionpy.CEC2019Functions(function_number=number)
    assert ours.evaluate(points)[:, 0] == near(theirs(points.tolist()))


def test_chebyshev_has_a_second_minimum_at_the_origin_and_a_cliff_at_the_first():
    problem = get_problem("cec2019-f1")
    assert value(problem, np.zeros(9)) == 1
    assert value(problem, problem.pareto_set()[0] * (1 - 1e-12)) == pytest.approx(10560.145)


@pytest.mark.parametrize(("name", "bias"), [("cec2013-f14", -100), ("cec2013-f15", 100), ("cec2019-f2", 1)])
def test_the_bias_can_be_removed(name, bias):
    official, plain = problem_or_skip(name), get_problem(name, bias=False)
    points = random_points(plain, 3)
    assert official.evaluate(points) == near(plain.evaluate(points) + bias)
    assert (official.pareto_front().item(), plain.pareto_front().item()) == (bias, 0)
