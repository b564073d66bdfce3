"""The nine designs, against their published values and a transcription in plain Python."""

import pickle
from math import hypot, inf, pi, sqrt

import numpy as np
import pytest
import scipy.optimize
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.core.mixed import MixedVariableGA
from pymoo.core.variable import Real
from pymoo.optimize import minimize

from pymoo_bioinspired.problems import get_problem, get_suite

# The best value, its point to nine digits, and the constraints that bind there.
PUBLISHED = {
    "eng-welded-beam": (1.724852309, (0.20572964, 3.47048867, 9.03662391, 0.20572964), "g1 g2 g3 g7"),
    "eng-pressure-vessel": (5885.332774, (0.778168641, 0.384649163, 40.3196187, 200), "g1 g2 g3"),
    "eng-pressure-vessel-stepped": (6059.714335, (0.8125, 0.4375, 42.0984456, 176.636596), "g1 g3"),
    "eng-spring": (0.01266523279, (0.0516890611, 0.356717741, 11.2889657), "g1 g2"),
    "eng-speed-reducer": (
        2994.471066,
        (3.5, 0.7, 17, 7.3, 7.71531991, 3.35021467, 5.28665446),
        "g5 g6 g8 g11",
    ),
    "eng-three-bar-truss": (263.8958434, (0.788675135, 0.408248291), "g1"),
    "eng-gear-train": (2.700857149e-12, (43, 16, 19, 49), ""),
    "eng-cantilever": (1.339956361, (6.01601583, 5.30917382, 4.49432956, 3.50147501, 2.1526654), "g1"),
    "eng-tubular-column": (26.53132788, (5.45115623, 0.291965477), "g1 g2"),
}
every_design = pytest.mark.parametrize("name", PUBLISHED)


# Each gives f, and for each constraint a quantity and its limit; a lower limit is written as negative.
def welded_beam(h, weld, t, b):
    radius = hypot(weld, h + t) / 2
    polar_moment = sqrt(8) * h * weld * (weld**2 / 12 + ((h + t) / 2) ** 2)
    first, second = 6000 / (sqrt(2) * h * weld), 6000 * (14 + weld / 2) * radius / polar_moment
    shear = sqrt(first**2 + 2 * first * second * weld / (2 * radius) + second**2)
    critical = 4.013 * 30e6 * sqrt(t**2 * b**6 / 36) / 196 * (1 - t / 28 * sqrt(30 / 48))
    bar = 0.04811 * t * b * (14 + weld)
    limits = [(shear, 13_600), (504_000 / (b * t * t), 30_000), (h, b), (0.10471 * h * h + bar, 5)]
    return 1.10471 * h * h * weld + bar, [
        *limits,
        (h, -0.125),
        (2.1952 / (t**3 * b), 0.25),
        (critical, -6000),
    ]


def vessel(shell, head, r, length):
    cost = shell * r * (0.6224 * length + 19.84 * shell) + 1.7781 * head * r * r + 3.1661 * shell**2 * length
    volume = pi * r * r * (length + 4 * r / 3)
    return cost, [(0.0193 * r, shell), (0.00954 * r, head), (volume, -750 * 12**3), (length, 240)]


def spring(wire, coil, n):
    stress = (4 * coil - wire) * coil / (12_566 * (coil * wire**3 - wire**4)) + 1 / (5108 * wire**2)
    limits = [(coil**3 * n, -71_785 * wire**4), (stress, 1), (140.45 * wire, -coil * coil * n)]
    return (n + 2) * coil * wire * wire, [*limits, (wire + coil, 1.5)]


def speed_reducer(b, m, z, l1, l2, d1, d2):
    shafts = [(l1, d1, 16.9e6, 1100), (l2, d2, 157.5e6, 850)]
    weight = 0.7854 * b * m * m * (3.3333 * z * z + 14.9334 * z - 43.0934)
    weight += sum(d * d * (-1.508 * b + 7.4777 * d + 0.7854 * length) for length, d, _, _ in shafts)
    limits = [(27, b * m * m * z), (397.5, b * m * m * z * z)]
    limits += [(1.93 * length**3, m * z * d**4) for length, d, _, _ in shafts]
    limits += [
        (sqrt((745 * length / m / z) ** 2 + twist) / (0.1 * d**3), top) for length, d, twist, top in shafts
    ]
    return weight, [*limits, (m * z, 40), (5 * m, b), (b, 12 * m), (1.5 * d1 + 1.9, l1), (1.1 * d2 + 1.9, l2)]


def truss(outer, middle):
    q = outer * (sqrt(2) * outer + 2 * middle)
    limits = [(sqrt(2) * outer + middle, q), (middle, q), (1, outer + sqrt(2) * middle)]
    return 100 * (sqrt(8) * outer + middle), limits


def cantilever(*sides):
    return 0.0624 * sum(sides), [(sum(((5 - i) ** 3 - (4 - i) ** 3) / x**3 for i, x in enumerate(sides)), 1)]


def column(d, t):
    euler_load = pi**2 * 0.85e6 * (pi * d * t * (d * d + t * t) / 8) / 250**2
    return d * (9.82 * t + 2), [(2500 / (pi * d * t), 500), (2500, euler_load)]


def gears(a, b, c, d):
    return (1 / 6.931 - b / a * c / d) ** 2, []


PLAIN = dict(
    zip(
        PUBLISHED,
        (welded_beam, vessel, vessel, spring, speed_reducer, truss, gears, cantilever, column),
        strict=True,
    )
)


def random_designs(problem, count):
    rng = np.random.default_rng(1)
    columns = [variable.sample(count, random_state=rng).tolist() for variable in problem.vars.values()]
    return [dict(zip(problem.vars, row, strict=True)) for row in zip(*columns, strict=True)]


def values(problem, x):
    return problem.evaluate(x, return_values_of=["F", "G"])


def test_the_suite_holds_the_nine():
    assert get_suite("engineering") == list(PUBLISHED)


@every_design
def test_values_agree_with_the_plain_formulas(name):
    problem = get_problem(name)
    designs = random_designs(problem, 30)
    for design, f, g in zip(designs, *values(problem, designs), strict=True):
        expected, limits = PLAIN[name](*design.values())
        assert f.item() == pytest.approx(expected, rel=1e-10)
        assert g.tolist() == pytest.approx([a / b - 1 if b > 0 else 1 + a / b for a, b in limits], rel=1e-9)


@every_design
def test_the_best_point_is_the_published_one_and_is_feasible(name):
    problem, (best, point, binding) = get_problem(name), PUBLISHED[name]
    x = problem.pareto_set()[0]
    assert list(x.values()) == pytest.approx(point, rel=1e-7)
    assert (
        problem.pareto_front().item() == values(problem, x)[0].item() == pytest.approx(best, rel=1e-9, abs=0)
    )
    description = problem.describe(x)
    assert description.feasible
    assert [constraint.name for constraint in description.binding] == binding.split()
    assert {quantity.name: quantity.value for quantity in description.design} == x


@pytest.mark.filterwarnings("ignore:Values in x were outside bounds")
@pytest.mark.parametrize("name", [name for name in PUBLISHED if name != "eng-gear-train"])
def test_slsqp_comes_back_to_the_best_value(name):
    problem = get_problem(name)
    best, least = np.array(PUBLISHED[name][1]), problem.pareto_front().item()
    free = np.array([isinstance(variable, Real) for variable in problem.vars.values()])
    bounds = (np.array([variable.bounds for variable in problem.vars.values()]) / best[:, None])[free]

    def at(ratios):
        x = best.copy()
        x[free] *= ratios
        return values(problem, x)

    found = scipy.optimize.minimize(
        lambda ratios: at(ratios)[0].item() / least,
        np.clip(1.1, *bounds.T),
        method="SLSQP",
        bounds=bounds,
        constraints={"type": "ineq", "fun": lambda ratios: -at(ratios)[1]},
        options={"ftol": 1e-11},
    )
    assert found.fun == pytest.approx(1, abs=1e-7)


def test_the_gear_train_has_four_optima_and_nothing_lower():
    teeth = np.arange(12, 61)
    products = np.unique(np.outer(teeth, teeth))
    errors = (1 / 6.931 - products[:, None] / products) ** 2
    problem = get_problem("eng-gear-train")
    optima = np.array([(43, 16, 19, 49), (43, 19, 16, 49), (49, 16, 19, 43), (49, 19, 16, 43)])
    assert problem.evaluate(optima).ravel().tolist() == [errors.min()] * 4


@every_design
def test_dicts_rows_lone_points_and_copies_give_the_same_values(name):
    problem = get_problem(name)
    designs = random_designs(problem, 20)
    expected = np.hstack(values(problem, np.array(designs)))
    rows = np.array([list(design.values()) for design in designs])
    assert np.array_equal(np.hstack(values(pickle.loads(pickle.dumps(problem)), rows)), expected)
    for design, row in zip(designs, expected, strict=True):
        assert np.array_equal(np.hstack(values(problem, dict(reversed(design.items())))), row)
    assert values(problem, rows[:0])[1].shape == (0, problem.n_ieq_constr)


def test_a_zero_denominator_breaks_its_constraint_without_a_warning():
    truss = get_problem("eng-three-bar-truss")
    assert values(truss, {"A1": 0, "A2": 0})[1].tolist() == [inf, inf, inf]
    assert values(truss, {"A1": 0, "A2": 1})[1].tolist() == [inf, inf, pytest.approx(sqrt(0.5) - 1)]
    assert values(get_problem("eng-spring"), {"d": 0.5, "D": 0.5, "N": 3})[1][1] == inf


@pytest.mark.parametrize(
    ("name", "x", "rule", "excess"),
    [
        ("eng-pressure-vessel", (0.7276, 0.3597, 37.699, 239.9999), "L", 39.9999),
        ("eng-pressure-vessel-stepped", (0.78, 0.4375, 40.4, 200), "Ts", 0.03),
        ("eng-gear-train", (43, 16, 19.25, 49), "c", 0.25),
        ("eng-tubular-column", (5.5, 0.285), "g1", 0.015342),
    ],
)
def test_an_answer_to_another_variant_is_not_called_feasible(name, x, rule, excess):
    description = get_problem(name).describe(x)
    found = {constraint.name: constraint.value for constraint in description.broken}
    assert not description.feasible
    assert found[rule] == pytest.approx(excess, rel=1e-3)


@pytest.mark.parametrize(
    ("point", "message"),
    [({"d": 5}, "lacks a value for t"), ({"d": 5, "T": 0.3}, "no variable 'T'. Did you mean 't'")],
)
def test_a_wrong_name_is_refused(point, message):
    problem = get_problem("eng-tubular-column")
    for use in (problem.evaluate, problem.describe):
        with pytest.raises(ValueError, match=message):
            use(point)


def test_a_change_to_one_problems_variables_stays_with_it():
    get_problem("eng-spring").vars["N"].bounds = (3, 4)
    assert get_problem("eng-spring").vars["N"].bounds == (2, 15)


@pytest.mark.parametrize(
    ("name", "algorithm"), [("eng-tubular-column", DE), ("eng-speed-reducer", MixedVariableGA)]
)
def test_pymoos_algorithms_run_on_the_designs(name, algorithm):
    problem = get_problem(name)
    result = minimize(problem, algorithm(20), ("n_gen", 12), seed=1, return_least_infeasible=True)
    description = problem.describe(result.X)
    assert description.objectives[0].value == result.F[0]
    assert description.violation == pytest.approx(result.CV[0])
