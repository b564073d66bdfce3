"""The study file: resuming, extending, and refusing without harm."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.repair.rounding import RoundingRepair
from pymoo.operators.sampling.lhs import LHS
from pymoo.problems.functional import FunctionalProblem

from pymoo_bioinspired import FDO, IFDO, get_problem
from pymoo_bioinspired.study import Study, load_results
from pymoo_bioinspired.study.planning.catalogue import make_problem
from pymoo_bioinspired.study.running.execution import run_seed
from pymoo_bioinspired.study.storage.formats import FORMAT_VERSION
from tests.study.support import Bowl, assert_same

FIXTURES = Path(__file__).with_name("fixtures")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a study?#%20.db"


def small(algorithm="FDO", problem="tf1", **options):
    return Study({"A": algorithm}, {"P": problem}, **{"runs": 1, "termination": ("n_eval", 40)} | options)


def function(objective, **options):
    return FunctionalProblem(2, objective, xl=-1, xu=1, **options)


def runs_made(study, path):
    counts = []
    study.run(path, progress=lambda done, total: counts.append(done))
    return counts[-1] - counts[0]


def execute(path, statement):
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute(statement)


def test_more_runs_problems_and_algorithms_extend_the_file(path):
    budget = {"termination": ("n_eval", 60)}
    first, larger = Study(["FDO"], ["tf7"], runs=2, **budget), Study("FDO,GA", "tf7,fm", runs=3, **budget)
    assert [runs_made(study, path) for study in (first, first, larger, first)] == [2, 0, 10, 0]
    assert_same(load_results(path), larger.run())
    assert len(first.run(path).runs) == 2
    assert load_results(path).plan["runs"]["FDO"] == {"tf7": 3, "fm": 3}


def test_the_plan_records_parameters_and_versions(path):
    small("IFDO:pop_size=12", "tf1:n_var=4").run(path)
    plan = load_results(path).plan
    assert plan["algorithms"]["A"]["parameters"]["pop_size"] == 12
    assert (plan["algorithms"]["A"]["max_evals"], plan["problems"]["P"]["n_var"]) == (40, 4)
    assert plan["versions"][0]["numpy"] == np.__version__


@pytest.mark.parametrize(
    ("before", "after", "cause"),
    [
        ({}, {"seed": 2}, "seed 1, not 2"),
        ({}, {"termination": ("n_eval", 41)}, "was 40 and is now 41"),
        ({}, {"termination": ("n_gen", 40)}, "termination was"),
        ({}, {"algorithm": "IFDO"}, "was FDO and is now IFDO"),
        ({}, {"algorithm": FDO(weight_factor=0.5)}, "weight_factor was 0 and is now 0.5"),
        ({}, {"algorithm": FDO(repair=RoundingRepair())}, "repair was None and is now RoundingRepair"),
        ({"algorithm": FDO(sampling=LHS())}, {}, "sampling was LHS and is now None"),
        ({"algorithm": FDO(sampling=LHS())}, {"algorithm": FDO(sampling=np.zeros(10))}, "sampling differs"),
        ({"algorithm": GA(crossover=SBX(eta=3))}, {"algorithm": GA(crossover=SBX(eta=4))}, "eta"),
        ({"algorithm": "DE"}, {"algorithm": "DE:F=0.9"}, "is now 0.9"),
        ({}, {"problem": "tf1:shift=3"}, "at a stored point, f was"),
        ({}, {"problem": "tf1:n_var=3"}, "n_var was 10 and is now 3"),
        ({"problem": Bowl(1)}, {"problem": Bowl(2)}, "centre was 1 and is now 2"),
        (
            {"problem": function(lambda x: x @ x)},
            {"problem": function(lambda x: x @ x + 1)},
            "at a stored point, f was",
        ),
        ({"problem": function(np.sum)}, {"problem": function(np.prod)}, "at a stored point"),
    ],
)
def test_a_changed_setting_under_a_label_is_refused_and_the_file_untouched(before, after, cause, path):
    small(**before).run(path)
    content = path.read_bytes()
    with pytest.raises(ValueError, match=cause):
        small(**after, runs=2).run(path)
    assert path.read_bytes() == content


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ({"algorithm": "IFDO"}, {"algorithm": IFDO(30, cohesion_floor=1)}),
        ({}, {"algorithm": "fdo:pop_size=30", "problem": get_problem("tf1")}),
        ({"problem": function(lambda x: x @ x)}, {"problem": function(lambda x: x @ x)}),
    ],
)
def test_the_same_setting_in_other_words_resumes(before, after, path):
    small(**before).run(path)
    assert runs_made(small(**after, runs=2), path) == 1


def test_a_change_can_be_vouched_for_and_is_then_on_record(path):
    small(problem=Bowl(1)).run(path)
    results = small(problem=Bowl(2), runs=2).run(path, accept_changes=True)
    assert results.plan["problems"]["P"]["changes"] == ["centre was 1 and is now 2"]
    with pytest.raises(ValueError, match="n_max_evals"):
        small(problem=Bowl(2), termination=("n_eval", 9)).run(path, accept_changes=True)


def test_a_count_that_the_objective_keeps_is_no_setting(path):
    calls = []
    study = small(problem=function(lambda x: calls.append(1) or x @ x))
    assert [runs_made(study, path) for _ in "12"] == [1, 0]
    assert len(calls) == 40


@pytest.mark.parametrize("content", [b"x", b"a,b\n1,2\n" * 500, None], ids=["one byte", "text", "SQLite"])
def test_a_file_that_is_no_study_is_refused_untouched(content, path):
    path.write_bytes(content) if content else execute(path, "CREATE TABLE runs (a)")
    content = path.read_bytes()
    for use in (small().run, load_results):
        with pytest.raises(ValueError, match="not a study file"):
            use(path)
    assert path.read_bytes() == content


def test_a_newer_format_is_refused_untouched(path):
    small().run(path)
    execute(path, f"PRAGMA user_version = {FORMAT_VERSION + 1}")
    content = path.read_bytes()
    for use in (small().run, load_results):
        with pytest.raises(ValueError, match="newer format"):
            use(path)
    assert path.read_bytes() == content


def test_a_cut_file_is_called_damaged(path):
    small().run(path)
    path.write_bytes(path.read_bytes()[:9000])
    with pytest.raises(ValueError, match="damaged"):
        load_results(path)


def test_wrong_places_are_refused_and_nothing_is_created(tmp_path):
    for use, name, error in [
        (load_results, "none.db", FileNotFoundError),
        (small().run, "no/folder.db", FileNotFoundError),
        (small().run, ".", IsADirectoryError),
        (lambda path: small().run(path, n_jobs=0), "new.db", ValueError),
    ]:
        with pytest.raises(error):
            use(tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_a_label_stays_text_in_sql(path):
    label = "x'); DROP TABLE runs; -- ü"
    Study({label: "FDO"}, {label: "tf1"}, runs=1, termination=("n_eval", 5)).run(path)
    assert load_results(path).traces(label, label)["n_eval"].max() == 5


def test_there_is_a_fixture_of_each_format():
    names = {f"format-{version}.db" for version in range(1, FORMAT_VERSION + 1)}
    assert {file.name for file in FIXTURES.glob("*.db")} >= names


def test_format_1_opens_whole_and_resumes(path):
    shutil.copy(FIXTURES / "format-1.db", path)
    stored = load_results(path)
    assert (stored.algorithms, stored.problems) == (
        ["IFDO", "GA:pop_size=10"],
        ["tf1:n_var=2", "g6", "raises"],
    )
    assert list(stored.runs["status"]) == ["ok"] * 4 + ["infeasible"] * 4 + ["failed"] * 4
    assert list(stored.runs["seed"][:2]) == [run_seed(1, 1), run_seed(1, 2)] == [626925224, 1954143108]
    assert stored.failures["message"][0].startswith("ZeroDivisionError")
    assert stored.plan["versions"][0]["pymoo-bioinspired"] == "0.1.0"
    for row in stored.runs[:8].itertuples():
        x = stored.best_point(row.algorithm, row.problem, row.run)
        assert make_problem(row.problem)[1].evaluate(x, return_values_of=["F"])[0] == pytest.approx(row.f)
        trace = stored.traces(row.algorithm, row.problem).query(f"run == {row.run}")
        assert trace.iloc[-1].tolist() == [row.run, 40, row.f, row.cv]

    assert (
        runs_made(Study(stored.algorithms, stored.problems[:2], runs=3, termination=("n_eval", 40)), path)
        == 4
    )
    assert load_results(path).select(runs=2).runs.equals(stored.runs)
