"""The published figures, and the rule that judges ours against them."""

import os
from pathlib import Path

import pandas as pd
import pytest

from pymoo_bioinspired.papers import fdo, iaoa, ibwo, published, verdicts
from pymoo_bioinspired.papers.published import Printed
from pymoo_bioinspired.problems import problem_names

# A folder with the papers as fdo.txt and so on. They are not ours to distribute.
PAPERS = os.environ.get("PYMOO_BIOINSPIRED_PAPERS")
FILES = sorted(file.stem for file in Path(published.__file__).parent.glob("*.csv"))


@pytest.mark.parametrize(
    ("ours", "printed", "optimum", "verdict"),
    [
        (4.0, "1.000", 0, "reproduced"),
        (4.1, "1.000", 0, "worse"),
        (0.25, "1.000", 0, "reproduced"),
        (0.24, "1.000", 0, "better"),
        (5.9, "1", 0, "reproduced"),  # the paper may have had 1.49
        (-95.0, "-99.00", -100, "worse"),  # errors count, not values
        (9e-9, "7.47E-21", 0, "reproduced"),
        (5e-8, "0", 0, "worse"),
    ],
)
def test_the_rule(ours, printed, optimum, verdict):
    assert verdicts.judge(ours, Printed(printed), optimum) == verdict


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ({"best": "1.0", "mean": "3.0", "median": "2.0"}, ""),
        ({"mean": "3.0"}, verdicts.ILLEGIBLE),
        ({"best": "-0.2", "median": "2.0"}, verdicts.IMPOSSIBLE),
        ({"best": "2.5", "median": "2.0"}, verdicts.DISORDERED),
        ({"mean": "1.0", "median": "2.5"}, verdicts.LOPSIDED),
    ],
)
def test_a_row_that_is_no_evidence(row, reason):
    assert verdicts.flaw(row, "median", 0) == reason


def test_a_significance_test():
    assert [verdicts.judge_test(ours, "=") for ours in "+=-"] == ["better", "reproduced", "worse"]


def test_the_wider_check():
    cases = [(10.0, "1.000"), (10.1, "1.000"), (1e-3, "0"), (2e-3, "0"), (2e-3, "")]
    assert [ibwo.is_close(median, printed, 0) for median, printed in cases] == [
        True,
        False,
        True,
        False,
        False,
    ]


def test_mean_ranks_tie_at_the_printed_digits():
    ranks, _ = iaoa.mean_ranks(pd.DataFrame({"A": [1.001, 1], "B": [1.002, 2], "C": [3, 3]}))
    assert ranks.tolist() == [1.25, 1.75, 3]


@pytest.mark.parametrize("name", FILES)
def test_a_files_rows_are_distinct_and_name_our_problems(name):
    table = pd.read_csv(Path(published.__file__).with_name(f"{name}.csv"))
    assert not table.duplicated(["table", "problem", "algorithm"]).any()
    assert set(table["problem"]) <= {*problem_names(), "all"}


def test_figures_that_the_papers_headline():
    assert published.read("fdo")["tf1", "FDO"]["mean"] == "7.47E-21"
    assert published.read("ifdo")["tf1", "IFDO"]["mean"] == "5.38E-24"
    assert published.read("ibwo", 3)["bwo-f1", "IBWO"]["median"] == "2.97E-33"
    assert published.read("ifdo-times")["cec2019-f6", "IFDO"]["seconds"] == str(49 * 60 + 46)
    assert [claim.sign for claim in fdo.claims(4)[:2]] == ["+", "="]


@pytest.mark.skipif(not PAPERS, reason="needs the papers' text in the folder PYMOO_BIOINSPIRED_PAPERS")
@pytest.mark.parametrize("name", [name for name in FILES if name != "ifdo-times"])
def test_every_figure_stands_in_its_paper(name):
    text = "".join(Path(PAPERS, f"{name.partition('-')[0]}.txt").read_text(encoding="utf-8").split())
    text = text.replace("−", "-").replace("–", "-").replace(",", "").upper()
    table = pd.read_csv(Path(published.__file__).with_name(f"{name}.csv"), dtype=str)
    figures = table.iloc[:, 3:].drop(columns="starred", errors="ignore").stack().dropna()
    assert [figure for figure in figures if figure.upper() not in text] == []
