"""The export, as iohinspector reads it."""

import warnings

import pytest

from pymoo_bioinspired.report import export_iohprofiler
from tests.study.support import FAILS, scripted

pytestmark = pytest.mark.filterwarnings("ignore:.*runs failed")


def loaded(**options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        import iohinspector

    manager = iohinspector.DataManager()
    manager.add_folder("runs")
    return manager.load(**options)


def test_iohinspector_reads_the_export(empty_folder):
    scripts = {"../<b>": [[[9, 5, 7], [8, 8, 2]], [[4], [3]]], "B": [[[6, 7], [5]], [[3], [(0, 1), 2]]]}
    export_iohprofiler(scripted(scripts, ["f/1", "f 2"], optimum=1), "runs")
    table = loaded(monotonic=False, include_meta_data=True)
    rows = table.select("algorithm_name", "function_name", "run_id", "evaluations", "raw_y").rows()
    assert sorted(row for row in rows if row[-1] < 1e300) == [
        ("../<b>", "f 2", 1, 1, 3),
        ("../<b>", "f 2", 2, 1, 2),
        ("../<b>", "f/1", 1, 1, 8),
        ("../<b>", "f/1", 1, 2, 4),
        ("../<b>", "f/1", 1, 3, 4),
        ("../<b>", "f/1", 2, 1, 7),
        ("../<b>", "f/1", 2, 3, 1),
        ("B", "f 2", 1, 1, 2),
        ("B", "f 2", 2, 2, 1),
        ("B", "f/1", 1, 1, 5),
        ("B", "f/1", 1, 2, 5),
        ("B", "f/1", 2, 1, 4),
    ]


def test_runs_without_a_value_are_kept_and_counted(empty_folder):
    results = scripted({"A": [[(0, 1), (0, 2), FAILS, FAILS, [(0, 1), 4]]]})
    with pytest.warns(UserWarning, match="4 runs without a feasible value"):
        export_iohprofiler(results, "runs")
    rows = loaded().select("run_id", "evaluations").rows()
    assert rows == [(1, 1), (2, 1), (3, 1), (4, 1), (5, 1), (5, 2)]


def test_runs_that_iohinspector_takes_for_repeats_are_counted(empty_folder):
    with pytest.warns(UserWarning, match=r"will drop 2 runs .* load\(monotonic=False\)"):
        export_iohprofiler(scripted({"A": [[[3, 2], 2, [2, 5], [2, 1]]]}), "runs")
    assert (loaded()["run_id"].n_unique(), loaded(monotonic=False)["run_id"].n_unique()) == (2, 4)
