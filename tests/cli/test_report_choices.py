"""Choosing, ordering and renaming for a report, and the table that `compare` prints."""

import csv
from pathlib import Path

import pytest
from rich.cells import cell_len

from pymoo_bioinspired.cli.comparison import print_comparison
from tests.report.support import HIGH, LONG_LABELS, LOW, large_study
from tests.study.support import scripted

SCRIPTS = {"A": [LOW, LOW, LOW], "A:x=1,y=2": [HIGH, HIGH, HIGH], "B, mine": [[5, 6, 7, 8, 9]] * 3}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    path = tmp_path_factory.mktemp("choices") / "study.db"
    scripted(SCRIPTS, ["tf1", "fm", "tf2"], path=path)
    return path


def test_ranks_and_tests_follow_the_choice(study, cli):
    content = study.read_bytes()
    choice = ["--algorithms", "A:x=1,y=2,b, mine", "--problems", "fm,classical", "--reference", "B, mine"]
    names = ["--rename", "A:x=1,y=2=N = 5", "--rename", "B, mine=B", "--rename", "fm=Sound"]
    assert cli("report", study, "--out", "r.csv", *choice, *names).status == 0
    rows = list(csv.DictReader(Path("r.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert [row["problem"] for row in rows[::2]] == ["Sound", "tf1", "tf2"]
    assert [(row["algorithm"], row["mean_rank"]) for row in rows[:2]] == [("N = 5", "2.0"), ("B", "1.0")]
    assert (rows[0]["reference"], float(rows[0]["p_holm"])) == ("B", pytest.approx(2 / 252))
    assert study.read_bytes() == content


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--algorithms", "A,C"], "no algorithm 'C'"),
        (["--problems", ","], "at least one problem"),
        (["--rename", "A"], "OLD=NEW"),
        (["--rename", "A=B, mine"], "Two algorithms"),
        (["--rename", "fm=x", "--problems", "tf1"], "not among the chosen"),
        (["--algorithms", "A", "--reference", "B, mine"], "not among the chosen"),
        (["--indicator", "igd_plus"], "several objectives"),
        (["--text-width", "400"], "for LaTeX"),
        (["--figures", "r.md"], "a place of its own"),
    ],
)
def test_a_bad_choice_is_named_before_anything_is_written(study, words, cause, cli, empty_folder):
    ended = cli("report", study, "--out", "r.md", *words)
    assert (ended.status, list(empty_folder.iterdir())) == (2, [])
    assert cause in ended.err


@pytest.mark.filterwarnings("ignore:.*runs failed")
def test_compare_fits_80_columns_and_leads_with_the_answer(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    results = large_study(3).rename({"IFDO": "蜂" * 50})
    print_comparison(results, "welch", 0.0)
    out = capsys.readouterr().out
    assert max(map(cell_len, out.splitlines())) <= 80
    opening = "".join(out.partition("\n\n")[0].split()).lstrip('"')
    assert opening.startswith("".join(results.ranks()["algorithm"][0].split()))
    assert all(out.count(label) >= 4 for label in LONG_LABELS[1:])
