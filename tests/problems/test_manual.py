"""The manual's tables say what the code does."""

import re
from pathlib import Path

import numpy as np
import pytest

from pymoo_bioinspired.problems import Antenna, get_problem, get_suite
from tests.problems.support import BOX_PROBLEMS, problem_or_skip, random_points

DOCS = Path(__file__).parents[2] / "docs"


def table_rows(page):
    lines = (DOCS / page).read_text(encoding="utf-8").replace("−", "-").splitlines()
    return [[cell.strip() for cell in line.strip("|").split("|")] for line in lines if line.startswith("|")]


def numbers(cell):
    return [float(word) for word in re.findall(r"-?\d[\d.]*(?:e[+-]\d+)?", cell)]


ROWS = {row[0].strip("`"): row for row in table_rows("problems.md") if len(row) > 6 and row[0][:1] == "`"}


def test_every_problem_is_listed():
    assert list(ROWS) == BOX_PROBLEMS


@pytest.mark.parametrize("name", ROWS)
def test_a_problems_row_is_true(name):
    problem = problem_or_skip(name)
    _, _, n_var, box, least, at, *shift, _ = ROWS[name]
    assert int(n_var) == problem.n_var
    bounds = np.broadcast_to(np.reshape(numbers(box), (-1, 2)), (problem.n_var, 2))
    assert bounds == pytest.approx(np.column_stack(problem.bounds()), rel=1e-6)
    assert float(least) == pytest.approx(problem.pareto_front().item(), rel=1e-6)
    if at.startswith(("all ", "(")):
        assert np.broadcast_to(numbers(at), problem.n_var) == pytest.approx(problem.pareto_set()[0], rel=1e-6)
    if shift:
        points = random_points(problem, 2)
        assert np.array_equal(
            get_problem(name, shift=float(shift[0])).evaluate(points), problem.evaluate(points)
        )


def test_the_antennas_layouts_have_their_levels():
    rows = [row for row in table_rows("applications.md") if len(row) == 3 and row[2].startswith("-")]
    rows = [row for row in rows if numbers(row[2])]
    assert len(rows) == 4
    for _, layout, level in rows:
        assert Antenna().sidelobe_level(numbers(layout)) == pytest.approx(float(level), abs=5e-4)


def test_the_engineering_pages_tables_are_true():
    rows = table_rows("engineering.md")
    overview = [row for row in rows if row[0].startswith("[`eng-")]
    variables = iter(row for row in rows if re.fullmatch(r"`\w+`", row[0]))
    own_rows = []
    for name, (link, _, n_constraints, best, binding) in zip(get_suite("engineering"), overview, strict=True):
        problem, stepped = get_problem(name), name.endswith("stepped")
        x = problem.pareto_set()[0]
        assert link.startswith(f"[`{name}`]")
        assert int(n_constraints) == problem.n_ieq_constr
        assert float(best) == pytest.approx(problem.pareto_front().item(), rel=1e-9, abs=0)
        assert binding == ", ".join(constraint.name for constraint in problem.describe(x).binding)
        if not stepped:  # the two vessels share a table
            own_rows = [next(variables) for _ in x]
        for (symbol, variable), row in zip(problem.vars.items(), own_rows, strict=True):
            assert (row[0], tuple(numbers(row[2]))) == (f"`{symbol}`", variable.bounds)
            assert float(row[3 + stepped]) == pytest.approx(x[symbol], rel=1e-6)
