"""Applications, named variables and fronts, in every form of the report."""

import csv
import io
import json

import numpy as np
import pytest
from pymoo.indicators.hv import HV
from pymoo.indicators.igd_plus import IGDPlus

from pymoo_bioinspired import get_problem
from pymoo_bioinspired.report import export_iohprofiler, report_tables, write_figures
from pymoo_bioinspired.study import Study, load_results
from pymoo_bioinspired.visualization import plot_study_convergence, plot_study_fronts
from tests.report.support import written
from tests.study.support import scripted


def tables_of(results):
    return {table.title: table for table in report_tables(results)}


def number(text):
    return float(text.split()[0].replace("−", "-"))


def test_the_antenna_is_shown_in_db_and_as_an_error():
    results = Study(["FDO", "IFDO"], ["antenna"], runs=2, termination=("n_eval", 200)).run()
    tables, f = tables_of(results), results.runs["f"]
    assert "f in dB" in tables["Results"].note
    assert number(tables["Results"].rows[0][1]) == pytest.approx(f[:2].mean(), abs=0.05)
    error = f[:2].mean() - results.plan["problems"]["antenna"]["optimum"]
    assert number(tables["Details"].rows[0][3]) == pytest.approx(error, abs=0.005)
    level = dict(tables["antenna: best design"].rows)["peak sidelobe level"]
    assert number(level) == pytest.approx(f.min(), abs=1e-5)
    curve = plot_study_convergence(results, error=False).ax.lines[0].get_ydata()
    assert curve[-1] == pytest.approx(f[:2].median())
    assert np.nanmax(curve) <= 0  # a penalty is no level


def test_a_design_has_its_names_and_what_binds_in_csv_and_json(cli):
    study = ["--algorithms", "LSHADE", "--problems", "eng-three-bar-truss,tf1", "--runs", 2, "--evals", 2000]
    (design,) = json.loads(cli("compare", *study, "--out", "s.db", "--json").out)["best_designs"]
    results = load_results("s.db")
    point = results.best_point("LSHADE", "eng-three-bar-truss")
    binding = [one.name for one in get_problem("eng-three-bar-truss").describe(point).binding]
    assert (design["x"], design["binding"], len(binding)) == (point, binding, 1)
    named, plain = csv.DictReader(io.StringIO(written(results, "report.csv")))
    assert (float(named["x.A1"]), named["binding"], plain["x.A1"]) == (point["A1"], binding[0], "")
    assert dict(tables_of(results)["eng-three-bar-truss: best design"].rows)["binding"].startswith(binding[0])


def test_infeasible_runs_say_how_far_they_were():
    tables = tables_of(
        scripted({"A": [[(0, 0.5), (0, 4), (0, 1)]], "B": [[(7, 0.25), (0, 3), (0, 5)]]}, optimum=None)
    )
    assert tables["Infeasible runs"].rows[0] == ["p1", "A", "3 of 3", "0.500", "1.000", "4.000"]
    design = tables["p1: best design"]
    assert design.rows == [["x1", "7"], ["x2", "0.25"]]
    assert "run 1 of B. No run was feasible" in design.note


@pytest.fixture(scope="module")
def fronts():
    algorithms = {"few": "ParetoFDO:pop_size=4", "many": "NSGA2:pop_size=30"}
    return Study(algorithms, ["bnh"], runs=5, termination=("n_eval", 90)).run()


def test_fronts_are_scored_as_by_pymoos_indicators(fronts):
    true = get_problem("bnh").pareto_front()
    low, span = true.min(axis=0), np.ptp(true, axis=0)
    for run in fronts.runs.itertuples():
        scaled = (fronts.front(run.algorithm, "bnh", run.run)[1] - low) / span
        assert run.hypervolume == pytest.approx(HV(ref_point=[1.1, 1.1])(scaled))
        assert run.igd_plus == pytest.approx(IGDPlus((true - low) / span)(scaled))


@pytest.mark.parametrize("indicator", ["hypervolume", "igd_plus"])
def test_the_better_front_wins_by_either_indicator(fronts, indicator):
    results = fronts.judged_by(indicator)
    means = fronts.runs.groupby("algorithm", sort=False)[indicator].mean()
    assert list(results.summary()["mean"]) == pytest.approx(list(means))
    assert list(results.pairwise("many")["sign"]) == ["+"]
    assert report_tables(results)[0].bold == {(0, 2)}


def test_no_one_is_best_by_a_hypervolume_of_zero(cli):
    words = "compare --algorithms ParetoFDO,NSGA2 --problems zdt4 --runs 2 --evals 200 --out s.db"
    printed = " ".join(cli(*words.split()).out.split())
    assert printed.startswith("No algorithm is best on zdt4")
    assert "--indicator igd_plus" in printed
    results = load_results("s.db")
    assert (results.runs["hypervolume"].tolist(), report_tables(results)[0].bold) == ([0] * 4, set())
    by_distance = results.judged_by("igd_plus")
    assert by_distance.standings()["is_best"].argmax() == by_distance.summary()["mean"].argmin()
    assert by_distance.standings()["is_best"].sum() == 1


def test_a_report_of_fronts_states_its_scale_and_draws_the_median_run(fronts, empty_folder):
    rows = tables_of(fronts)["Scales of the fronts"].rows
    assert [list(map(number, row[3:])) for row in rows] == [[0, 136, 149.6], [4, 50, 54.6]]
    median = fronts.runs[fronts.runs["algorithm"] == "few"].sort_values("hypervolume")["run"].iloc[2]
    drawn = plot_study_fronts(fronts).ax.lines[1].get_xydata()
    assert drawn.tolist() == fronts.front("few", "bnh", int(median))[1].tolist()
    assert [path.name for path in write_figures(fronts, "figures")] == ["bnh-fronts.pdf", "bnh-boxes.pdf"]
    with pytest.raises(ValueError, match="takes one objective"):
        export_iohprofiler(fronts, "runs")
