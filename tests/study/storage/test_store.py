"""The study file: resuming, extending, and refusing without harm."""

import pickle
import sqlite3
from contextlib import closing

import numpy as np
import pytest
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.repair.rounding import RoundingRepair
from pymoo.operators.sampling.lhs import LHS

from pymoo_bioinspired import FDO, IFDO, get_problem, solve
from pymoo_bioinspired.study import Study, load_results
from pymoo_bioinspired.study.storage import database
from pymoo_bioinspired.study.storage.formats import FORMAT_VERSION
from tests.study.support import Bowl, assert_same, execute, function, runs_made, small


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
        ({"algorithm": "CMA-ES"}, {"algorithm": "CMA-ES:tolfun=0.5"}, "tolfun"),
        (
            {"algorithm": "NSGA3", "problem": "zdt1"},
            {"algorithm": "NSGA3:pop_size=9", "problem": "zdt1"},
            "9",
        ),
        ({}, {"algorithm": FDO(eliminate_duplicates=True)}, "eliminate_duplicates was None"),
        ({"algorithm": "BWO"}, {"algorithm": "BWO:rules=paper"}, "was reference and is now paper"),
        ({"algorithm": "BWO:rules=paper"}, {"algorithm": "BWO"}, "was paper and is now reference"),
        ({"problem": function(np.sum)}, {"problem": function(np.sum, xu=2)}, "xu differs"),
        ({"problem": function(np.sum)}, {"problem": function(np.sum, vtype=int)}, "was float and is now int"),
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


def test_a_journal_is_named_as_such(path):
    solve(lambda n: n, {"n": range(2)}, journal=path)
    with pytest.raises(ValueError, match="not a study file: it is a journal of solve"):
        load_results(path)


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


def test_a_run_deleted_by_hand_is_made_again(path):
    before = small(runs=2).run(path).runs["f"].tolist()
    execute(path, "DELETE FROM runs WHERE run = 2")
    assert small(runs=2).run(path).runs["f"].tolist() == before


def test_an_error_of_the_users_own_database_reaches_them_unchanged(path, tmp_path):
    with pytest.raises(sqlite3.OperationalError, match="no such table: diary"):
        small().run(path, progress=lambda *_: execute(tmp_path / "log.db", "DELETE FROM diary"))
    assert runs_made(small(), path) == 1


def test_a_locked_file_is_not_called_damaged(path, monkeypatch):
    small().run(path)
    monkeypatch.setattr(database, "WAIT_SECONDS", 0.01)
    with closing(sqlite3.connect(path)) as other:
        other.execute("BEGIN EXCLUSIVE")
        with pytest.raises(OSError, match="locked"):
            small(runs=2).run(path)


def test_results_in_memory_can_be_pickled():
    results = small(runs=2).run()
    assert_same(pickle.loads(pickle.dumps(results)), results)


def test_no_study_is_created_under_a_reports_name_but_an_old_one_goes_on(path, tmp_path):
    with pytest.raises(ValueError, match=r"report r.db --out r.html"):
        small().run(tmp_path / "r.html")
    assert not list(tmp_path.iterdir())
    small().run(path)
    assert runs_made(small(runs=2), path.rename(tmp_path / "r.html")) == 1
