"""The parts that every paper's page has."""

from collections.abc import Iterable
from string import ascii_lowercase
from typing import Any

import pandas as pd

from ..study import Results
from . import markdown
from .cells import Sheet
from .experiment import SEED, Experiment
from .published import Printed
from .verdicts import NOT_COMPARABLE, RULE, VERDICTS, WORSE

_MOST_DIGITS = 6


def count_verdicts(cells: pd.DataFrame, tests: pd.DataFrame) -> pd.DataFrame:
    """The count of each verdict for each algorithm, for all cells, and for the significance tests."""
    names = cells["algorithm"].str.partition(" ")[0]  # "BWO N=20" counts as BWO
    groups = {name: rows["verdict"] for name, rows in cells.groupby(names, sort=False)}
    groups |= {"All cells": cells["verdict"]} | (
        {"Significance tests": tests["verdict"]} if len(tests) else {}
    )
    rows = [[name, *map(list(verdicts).count, VERDICTS)] for name, verdicts in groups.items()]
    return pd.DataFrame(rows, columns=["figures", *VERDICTS])


def verdicts(counts: pd.DataFrame) -> list[str]:
    columns = [name.capitalize() for name in counts]
    return ["## Verdicts", markdown.table(columns, counts.itertuples(index=False)), RULE]


def method(done: Iterable[tuple[Experiment, Results]], remarks: Iterable[str]) -> list[str]:
    """What was run, counted from the stored runs."""
    rows, environments = [], []
    for experiment, results in done:
        environments += results.plan["versions"]
        summary = results.summary()
        for entrant in experiment.entrants:
            own = summary[summary["algorithm"] == entrant.label]
            runs = " to ".join(map(str, sorted({own["runs"].min(), own["runs"].max()})))
            budget = results.plan["algorithms"][entrant.label]["termination"]
            spent = f"{own['n_eval'].mean():,.0f}"
            rows.append([experiment.title, f"`{entrant.spec}`", len(own), runs, budget, spent])
    libraries = dict.fromkeys(
        ", ".join(f"{name} {used[name]}" for name in ("python", "pymoo", "numpy") if name in used)
        for used in environments
    )
    return [
        "## Method",
        markdown.table(["Experiment", "Algorithm", "Problems", "Runs", "Budget", "Mean evaluations"], rows),
        markdown.bullets([*remarks, f"The study's seed is {SEED}. Versions: {'; '.join(libraries)}."]),
    ]


def sheet_table(sheet: Sheet, cells: pd.DataFrame) -> list[str]:
    """A published table in its own shape, with our figure and the verdict under each of its figures."""
    cells = cells[cells["sheet"] == sheet.title]
    letters = dict(zip(dict.fromkeys(filter(None, cells["reason"])), ascii_lowercase, strict=False))
    rows = [
        [problem, *(_cell(cell, letters) for cell in row.to_dict("records"))]
        for problem, row in cells.groupby("problem", sort=False)
    ]
    figure = "mean, with the standard deviation in brackets" if sheet.statistic == "mean" else "median"
    return [
        f"## {sheet.title}",
        f"Each cell has the published {figure} ({sheet.source}), then ours, then the verdict.",
        markdown.table(["Problem", *dict.fromkeys(cells["algorithm"])], rows),
        markdown.bullets(f"({letter}) {reason}" for reason, letter in letters.items()),
    ]


def test_table(tests: pd.DataFrame, title: str, remark: str) -> list[str]:
    rows = [
        [
            row.problem,
            f"{row.first} against {row.second}",
            _outcome(row.published, row.published_p),
            _outcome(row.ours, markdown.number(row.p, 2)),
            _marked(row.verdict),
        ]
        for row in tests.itertuples()
    ]
    return [
        f"## {title}",
        f"The published outcomes are from the {' and the '.join(dict.fromkeys(tests['source']))}. At 5% and "
        "without a correction, + means that the first algorithm is better, − that it is worse, and = that no "
        "difference is shown. The verdict is *better* if our outcome is more favourable to the first, and "
        f"*not comparable* if either of the two cells is. {remark}",
        markdown.table(["Problem", "Test", "Published (p)", "Ours (p)", "Verdict"], rows),
    ]


def _cell(cell: dict[str, Any], letters: dict[str, str]) -> str:
    digits = Printed(cell["published"]).digits if cell["published"] else 0
    theirs = cell["published"] or "–"
    ours = markdown.number(cell["ours"], min(max(digits, 3), _MOST_DIGITS))
    if cell["statistic"] == "mean":
        theirs += f" ({cell['published_std']})" if cell["published_std"] else ""
        ours += f" ({markdown.number(cell['our_std'], 2)})" if cell["runs"] > 1 else ""
    note = f" ({letters[cell['reason']]})" if cell["verdict"] == NOT_COMPARABLE else ""
    return f"{theirs}<br>{ours}<br>{_marked(cell['verdict'])}{note}"


def _outcome(sign: str, p: str) -> str:
    return sign.replace("-", "−") + (f" ({p})" if p else "")


def _marked(verdict: str) -> str:
    return f"**{verdict}**" if verdict == WORSE else verdict
