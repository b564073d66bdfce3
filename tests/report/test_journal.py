"""A journal's page and CSV."""

import csv
import html
import re
from pathlib import Path

import numpy as np
import pytest

from pymoo_bioinspired import get_problem, solve
from pymoo_bioinspired.report import write_journal_report
from pymoo_bioinspired.report.journal.history import History
from pymoo_bioinspired.report.journal.plots import plot_progress, plot_variable
from pymoo_bioinspired.report.journal.tables import front
from pymoo_bioinspired.solving import CallsFailed
from pymoo_bioinspired.solving.journal.format import read_contents

pytestmark = [pytest.mark.filterwarnings("ignore:.* calls failed"), pytest.mark.usefixtures("empty_folder")]
HOSTILE = "=<b>$x^$</b>"


def beam(depth, alloy):
    if depth == 1:
        raise RuntimeError("<script>mesh</script>")
    return {"f": 10 - depth, "g": [depth - 4, -1], "label": HOSTILE}


@pytest.fixture
def journal(empty_folder):
    starts = [[depth, HOSTILE] for depth in (5, 2, 1, 4, 3)]
    solve(beam, {"depth": range(1, 7), "alloy": [HOSTILE]}, evals=5, start=starts, journal="j.db")
    return Path("j.db")


def rows_of(page):
    rows = re.findall(r"<tr.*?</tr>", page, re.DOTALL)
    return [
        [html.unescape(cell.strip()) for cell in re.findall(r"<td.*?>(.*?)</td>", row, re.DOTALL)]
        for row in rows
    ]


def test_the_page_has_the_design_its_constraints_and_the_failures(journal, cli):
    before = journal.read_bytes()
    ended = cli("report", journal, "--out", "j.html")
    assert (ended.status, journal.read_bytes()) == (0, before)
    page = Path("j.html").read_text(encoding="utf-8")
    rows = rows_of(page)
    assert "f = 6, at evaluation 4. It meets every constraint." in page
    assert "5 evaluations, of which 1 failed." in page
    assert ["depth", "4", "an integer from 1 to 6"] in rows
    assert ["g1 ≤ 0", "0", "met, at its limit", "75%"] in rows
    assert ["g2 ≤ 0", "-1", "met", "100%"] in rows
    assert ["label", HOSTILE] in rows
    assert any(row[:1] == ["3"] and row[-1].startswith("RuntimeError: <script>mesh") for row in rows)
    assert re.findall(r'<img alt="(.*?)"', page) == ["Progress of f", "f against depth", "f against alloy"]
    assert not re.search("<script|<b>", page)


def test_the_plots_hold_the_values(journal):
    history = History(read_contents(journal))
    infeasible, feasible, failed, best, so_far = plot_progress(history, 0).ax.lines
    assert infeasible.get_xydata().tolist() == [[1, 5]]
    assert feasible.get_xydata().tolist() == [[2, 8], [4, 6], [5, 7]]
    assert (list(failed.get_xdata()), best.get_xydata().tolist()) == ([3], [[4, 6]])
    np.testing.assert_array_equal(so_far.get_ydata(), [np.nan, 8, 8, 6, 6])
    assert plot_variable(history, 0, 0).ax.lines[1].get_xydata().tolist() == [[2, 8], [4, 6], [3, 7]]


def test_the_csv_has_every_evaluation_and_no_formula(journal, cli):
    assert cli("report", journal, "--out", "j.csv").status == 0
    with open("j.csv", encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [(row["depth"], row["f"], row["status"]) for row in rows[1:4]] == [
        ("2", "8.0", "ok"),
        ("1", "", "failed"),
        ("4", "6.0", "ok"),
    ]
    assert [row["depth"] for row in rows if row["best"] == "True"] == ["4"]
    assert rows[0]["alloy"] == rows[0]["label"] == f"'{HOSTILE}"


@pytest.mark.parametrize(
    ("words", "cause"),
    [(["--out", "j.tex"], ".html or .csv"), ([], "--out"), (["--out", "j.csv", "--alpha", "0.1"], "--alpha")],
)
def test_what_is_for_studies_is_refused(words, cause, journal, cli):
    ended = cli("report", journal, *words)
    assert (ended.status, cause in ended.err) == (2, True)


def test_a_front_is_listed_and_drawn():
    solve(lambda n: [n, abs(n - 2)], {"n": range(5)}, maximize=[True, False], journal="j.db")
    write_journal_report("j.db", "j.html")
    page = Path("j.html").read_text(encoding="utf-8")
    assert [row[1:] for row in rows_of(page)[1:4]] == [["4", "2", "4"], ["3", "1", "3"], ["2", "0", "2"]]
    assert 'alt="Front of 3 points"' in page


def test_an_applications_front_names_its_objectives(cli):
    printed = cli("solve", "antenna:n_obj=2,encoding=gaps", "--evals", 20, "--journal", "j.db").out
    assert "f1: peak sidelobe level (dB)\nf2: half-power beamwidth (degrees)\n" in printed
    history = History(read_contents(Path("j.db")))
    assert front(history).header[1:3] == ["peak sidelobe level (dB)", "half-power beamwidth (degrees)"]
    assert history.aim(0) == "peak sidelobe level (dB, minimised)"


def test_an_application_is_shown_in_its_own_terms():
    problem = get_problem("antenna", n_elements=4, aperture=3)
    result = solve(problem, evals=5, journal="j.db")
    write_journal_report("j.db", "j.html")
    rows = rows_of(Path("j.html").read_text(encoding="utf-8"))
    assert all(list(row) in rows for row in problem.describe(result.X).rows())


def test_a_journal_of_failures_alone_shows_them():
    with pytest.raises(CallsFailed):
        solve(lambda x: 1 / 0, {"x": (0, 1)}, evals=2, journal="j.db")
    write_journal_report("j.db", "j.html")
    page = Path("j.html").read_text(encoding="utf-8")
    assert "No call has given a value." in page
    assert any(row[1:] == ["2", "1"] and row[0].startswith("ZeroDivisionError") for row in rows_of(page))
