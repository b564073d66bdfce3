"""Before runs are added, the objective is asked whether it is still the same."""

import sys
import warnings
from functools import lru_cache
from textwrap import dedent

import numpy as np
import pytest
from pymoo.constraints.as_penalty import ConstraintsAsPenalty
from pymoo.core.problem import Problem

from pymoo_bioinspired.study import load_results
from pymoo_bioinspired.study.planning.probes import Probes, mismatch
from tests.study.support import function, runs_made, small

pytestmark = pytest.mark.filterwarnings("error")


class Model(Problem):
    """Its values come from a function that it holds, and each point evaluated goes into `calls`."""

    def __init__(self, f, g=None, calls=None):
        super().__init__(n_var=2, n_ieq_constr=int(g is not None), xl=-1, xu=1)
        self.f, self.g, self.note = f, g, (lambda x: None) if calls is None else calls.extend

    def _evaluate(self, x, out, *args, **kwargs):
        self.note(x)
        out["F"] = self.f(x)
        if self.g:
            out["G"] = self.g(x)


def sphere(x):
    return (x * x).sum(axis=1)


def noisy(shift=0.0, draw=np.random.normal):
    return lambda x: sphere(x) + shift + draw(size=len(x))


def cached(shift):
    cost = lru_cache(lambda a, b: a * a + b * b + shift)
    return lambda x: np.array([cost(*point) for point in x])


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (Model(cached(0)), Model(cached(1e-6))),
        (Model(sphere), Model(lambda x: sphere(x) * (1 + 1e-7))),
        (Model(lambda x: 1e-20 * sphere(x)), Model(lambda x: 2e-20 * sphere(x))),
        (Model(sphere), Model(lambda x: np.maximum(sphere(x), 0.1))),
        (Model(sphere), Model(lambda x: sphere(x) * np.nan)),
        (Model(sphere, lambda x: x[:, 0] - 5), Model(sphere, lambda x: x[:, 0] - 6)),
        (Model(noisy()), Model(noisy(20))),
        (Model(noisy(), lambda x: x[:, 0]), Model(noisy(), lambda x: x[:, 0] + 1e-3)),
    ],
    ids=["cached", "scaled", "tiny", "near the best", "NaN", "slack constraint", "noisy", "beside noise"],
)
def test_other_values_are_refused_and_the_same_ones_are_not(before, after, path):
    assert [runs_made(small(problem=before, runs=runs), path) for runs in (1, 2)] == [1, 1]
    content = path.read_bytes()
    with pytest.raises(ValueError, match=r"has changed .* at a stored point"):
        small(problem=after, runs=3).run(path)
    assert path.read_bytes() == content


@pytest.mark.parametrize(
    "objective",
    [
        lambda x: np.einsum("ij,ij->i", x, x) * 3 / 3,
        lambda x: sphere(x) + np.random.default_rng(0).normal(size=len(x)),
        lambda x: np.where(np.random.random(len(x)) < 0.3, np.nan, sphere(x)),  # noqa: NPY002
        noisy(draw=np.random.standard_cauchy),
    ],
    ids=["rounding", "noise by row", "fails at random", "wild noise"],
)
def test_rounding_and_noise_are_no_change(objective, path):
    small(problem=Model(sphere if objective(np.zeros((2, 2))).tolist() == [0, 0] else objective)).run(path)
    assert runs_made(small(problem=Model(objective), runs=2), path) == 1


@pytest.mark.parametrize(
    ("draw", "most"), [("normal", 0), ("random", 0), ("lognormal", 5), ("standard_cauchy", 5)]
)
def test_noise_is_seldom_taken_for_a_change(draw, most):
    draw, refused = getattr(np.random.default_rng(0), draw), 0
    for _ in range(200):
        stored = np.append(draw(size=4), draw(size=15_000).min())[:, None]
        probes = Probes(np.zeros((5, 1)), stored, np.arange(5) == 4)
        refused += mismatch(probes, lambda turn: draw(size=(5, 1))) is not None
    assert refused <= most


@pytest.mark.parametrize(
    ("before", "after", "options", "cost"),
    [
        (sphere, sphere, {}, 5),
        (sphere, noisy(9), {"recheck": False}, 0),
        (sphere, lambda x: sphere(x) + 1, {"accept_changes": True}, 15),
        (noisy(), noisy(), {}, 40),
    ],
)
def test_what_the_check_costs(before, after, options, cost, path):
    calls, budget = [], ("n_eval", 100)
    small(problem=Model(before), termination=budget).run(path)
    small(problem=Model(after, calls=calls), termination=budget, runs=2).run(path, **options)
    assert len(calls) == 100 + cost


def test_a_finished_study_asks_only_if_the_problem_looks_different(path):
    calls = []
    study = small(problem=Model(sphere, calls=calls))
    assert [runs_made(study, path) for _ in "12"] == [1, 0]
    assert len(calls) == 40
    with pytest.raises(ValueError, match="at a stored point"):
        small(problem=Model(lambda x: sphere(x) + 1)).run(path)


def test_after_an_accepted_change_the_new_values_are_the_ones_to_keep(path):
    raised = Model(lambda x: sphere(x) + 1)
    small(problem=Model(sphere)).run(path)
    small(problem=raised, runs=2).run(path, accept_changes=True)
    assert runs_made(small(problem=raised, runs=3), path) == 1
    assert len(load_results(path).plan["problems"]["P"]["changes"]) == 1
    with pytest.raises(ValueError, match="at a stored point"):
        small(problem=Model(sphere), runs=4).run(path)


def test_an_objective_that_cannot_answer_is_named(path):
    small(problem=Model(sphere)).run(path)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        small(problem=Model(lambda x: 1 // 0), runs=2).run(path)
    assert "not known to be the same as before: ZeroDivisionError" in str(caught[0].message)


def test_a_problem_inside_one_of_pymoos_wrappers_answers(path):
    wrapped = ConstraintsAsPenalty(Model(sphere, lambda x: x[:, 0]), penalty=10.0)
    assert [runs_made(small(problem=wrapped, runs=runs), path) for runs in (1, 2)] == [1, 1]


def test_a_corrected_optimum_reaches_the_plan(path):
    small(problem=function(np.sum, func_pf=lambda *_: 0.0)).run(path)
    results = small(problem=function(np.sum, func_pf=lambda *_: -2.0)).run(path)
    assert (results.plan["problems"]["P"]["optimum"], results.plan["problems"]["P"]["changes"]) == (-2, [])


CELLS = [
    """
    import numpy as np
    from pymoo.core.problem import Problem
    from pymoo_bioinspired import FDO
    RATE, n_var = 0.5, 7
    """,
    """
    class Bowl(Problem):
        def __init__(self):
            super().__init__(n_var=2, xl=-1, xu=1)

        def _evaluate(self, x, out, *args, **kwargs):
            out["F"] = np.sum(x**2, axis=1)

    class Mine(FDO):
        calls = 0

        def _infill(self):
            Mine.calls += 1
            batch = super()._infill()
            if self.problem.n_var > 1:
                batch.X[:] = np.multiply(batch.X, RATE)
            return batch
    """,
]


def study_in(module, cells, runs):
    names = {"__name__": module}
    for cell in cells:
        exec(compile(dedent(cell), f"<{module}>", "exec"), names)
    return small(names["Mine"](), names["Bowl"](), runs=runs)


def test_classes_move_from_a_notebook_to_a_script_and_keep_their_identity(path):
    in_notebook = study_in("__main__", CELLS, 1)
    assert [runs_made(in_notebook, path) for _ in "12"] == [1, 0]
    script = "# A comment.\n" + "".join(map(dedent, CELLS)).replace("0.5, 7", "0.5, 8")
    assert runs_made(study_in("script", [script], 2), path) == 1


@pytest.mark.parametrize(
    ("old", "new"), [("0.5", "0.6"), ("multiply", "divide"), ("> 1", "< 1"), ("if ", "if not ")]
)
def test_an_edit_of_a_users_algorithm_is_refused(old, new, path):
    study_in("script", CELLS, 1).run(path)
    with pytest.raises(ValueError, match=r"algorithm 'A' has changed .* its code differs"):
        study_in("script", [cell.replace(old, new) for cell in CELLS], 2).run(path)


def test_a_repaired_algorithm_keeps_its_finished_runs(path):
    broken = [cell.replace("self.problem.n_var > 1", "1 // (self.seed != 1954143108)") for cell in CELLS]
    with pytest.warns(UserWarning, match="1 of 2 runs failed"):
        study_in("script", broken, 2).run(path)
    with pytest.warns(UserWarning, match="taken as a repair"):
        assert runs_made(study_in("script", CELLS, 2), path) == 1


def test_an_edit_of_an_imported_module_is_refused(cli, empty_folder, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    source = (
        dedent(CELLS[0])
        + "import own_physics\n"
        + dedent(CELLS[1]).replace("np.sum(x**2, axis=1)", "own_physics.cost(x)")
    )
    (empty_folder / "bowl.py").write_text(source)
    plan = ["compare", "--algorithms", "FDO", "--problems", "bowl.py::Bowl", "--evals", 40, "--out", "s.db"]
    for runs, shift, options, status in [(1, 0, [], 0), (2, 100, [], 2), (2, 100, ["--no-recheck"], 0)]:
        (empty_folder / "own_physics.py").write_text(f"def cost(x): return x.sum(axis=1) + {shift}")
        ended = cli(*plan, "--runs", runs, *options)
        del sys.modules["own_physics"]
        assert ended.status == status, ended.err
