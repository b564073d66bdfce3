"""The tables of a study's results, from the statistics of `Results`."""

import math
from functools import cached_property
from typing import Any

import pandas as pd

from ..core.checks import check_number
from ..study import Results
from ..study.analysis.summaries import LOSSES, MEASURES
from ..visualization.study import check_results
from .table import Table, cell_text

_TEST_NAMES = {"ranksum": "Wilcoxon's rank-sum test", "welch": "Welch's t-test"}
# A sign would start a formula in a spreadsheet.
_VERDICTS = {"+": "better", "=": "tie", "-": "worse", "?": "untested"}
_COUNTS = {"+": "reference_better", "=": "reference_ties", "-": "reference_worse"}


class Comparison:
    """A study's statistics under one choice of reference, test, level and threshold."""

    def __init__(
        self, results: Results, reference: str | None, test: str, alpha: float, zero_below: float
    ) -> None:
        check_results(results)
        if results.runs.empty:
            raise ValueError("The study has no runs yet, so there is nothing to report.")
        self.results, self.test, self.alpha = results, test, alpha
        self.zero_below = check_number("zero_below", zero_below, 0)
        self.reference = results.algorithms[0] if reference is None else reference
        self._tests = results.pairwise(self.reference, test=test, alpha=alpha, zero_below=zero_below)
        self._counts = pd.crosstab(self._tests["algorithm"], self._tests["sign"]).reindex(
            index=results.algorithms, columns=list(_COUNTS), fill_value=0
        )
        self._ranks = results.ranks(zero_below=zero_below).set_index("algorithm")
        self.has_rivals = len(results.algorithms) > 1
        self.has_ranks = self.has_rivals and bool(self._ranks["problems"].iloc[0] > 1)

    @cached_property
    def cells(self) -> pd.DataFrame:
        """A row for each problem and algorithm: the summary, the test, and whether it is the best."""
        results, keys = self.results, ["problem", "algorithm"]
        tests = self._tests[[*keys, "test", "p", "p_holm", "effect", "sign"]].astype(dict.fromkeys(keys, str))
        cells = results.summary(error=True, zero_below=self.zero_below).merge(tests, how="left", on=keys)
        best = set()
        for problem, row in results._cells(self.zero_below).items():
            # The order of the ranks, so that a good mean of a few surviving runs is not marked.
            standings = {name: c.sample.standing("mean") for name, c in row.items() if len(c.sample.values)}
            lead = min(standings.values(), default=None)
            best |= {(problem, name) for name, standing in standings.items() if standing == lead}
        return cells.fillna({"sign": "", "test": ""}).assign(
            is_best=[pair in best for pair in zip(cells["problem"], cells["algorithm"], strict=True)],
            optimum=[results.plan["problems"][problem]["optimum"] for problem in cells["problem"]],
        )

    def overview(self) -> Table:
        """Problems against algorithms, as papers print it."""
        algorithms, problems = self.results.algorithms, self.results.plan["problems"]
        cells = {(cell.problem, cell.algorithm): cell for cell in self.cells.itertuples()}
        rows, bold = [], set()
        for index, (problem, record) in enumerate(problems.items()):
            row = [cells.get((problem, name)) for name in algorithms]
            rows.append([problem + " (f)" * (record["optimum"] is None), *map(_mean_text, row)])
            bold |= {(index, n) for n, cell in enumerate(row, 1) if self.has_rivals and cell and cell.is_best}
        if self.has_rivals:
            counts = {name: "/".join(map(str, row)) for name, row in self._counts.iterrows()}
            rows.append(["+/=/−", *(counts | {self.reference: "reference"}).values()])
        if self.has_ranks:
            rows.append(["Mean rank", *(f"{self._ranks.at[name, 'mean_rank']:.2f}" for name in algorithms)])
        note = f"Mean ± standard deviation of {self._quantity()} {self._reading()} {self._budgets()}"
        return Table("Results", ["Problem", *algorithms], rows, note=note.strip(), bold=bold)

    def statistics(self) -> list[Table]:
        """The tables behind the overview, of those that the study's size allows."""
        across = [self._mean_ranks(), self._posthoc()] if self.has_ranks else []
        return [*across, self._details(), *([self._pairwise()] if self.has_rivals else [])]

    def _details(self) -> Table:
        header = ["Problem", "Algorithm", "Runs", "Evaluations", "Mean", "SD", "Median", "Best", "Worst"]
        rows = [
            [
                *(cell.problem + " (f)" * pd.isna(cell.optimum), cell.algorithm),
                f"{cell.runs:,}{_losses_text(cell)}",
                None if math.isnan(cell.n_eval) else round(cell.n_eval),
                *(_value_text(cell, name) for name in MEASURES),
            ]
            for cell in self.cells.itertuples()
        ]
        bold = {(row, header.index("Mean")) for row in self.cells.index[self.cells["is_best"]]}
        note = f"Statistics of {self._quantity()} Evaluations are the mean of a run."
        return Table("Details", header, rows, note=note, bold=bold if self.has_rivals else (), text_columns=2)

    def _pairwise(self) -> Table:
        header = ["Problem", "Algorithm", "Test", "p", "p (Holm)", "Effect", "Sign"]
        rows = [
            [
                *(test.problem, test.algorithm + _losses_text(test)),
                {"ranksum": "rank-sum", "welch": "Welch"}.get(test.test),
                *_verdict_cells(test),
            ]
            for test in self._tests.itertuples()
        ]
        note = (
            f"{self._signs()} The effect is the chance that a run of {self.reference} beats one of the other "
            "algorithm. Infeasible runs lose to feasible ones, and failed runs to both."
        )
        return Table(
            f"{self.reference} against each other algorithm", header, rows, note=note, text_columns=3
        )

    def _mean_ranks(self) -> Table:
        friedman = self.results.friedman(zero_below=self.zero_below)
        rows = [[row.Index + _losses_text(row), f"{row.mean_rank:.2f}"] for row in self._ranks.itertuples()]
        leaders = self._ranks["mean_rank"] == self._ranks["mean_rank"].min()
        note = (
            f"Ranked by the mean on the {friedman['problems']:,} problems on which every algorithm has a "
            f"run. Friedman's χ² = {friedman['statistic']:.2f}, p = {friedman['p']:.3g}."
        )
        bold = {(row, 1) for row in range(leaders.sum())}
        return Table("Mean ranks", ["Algorithm", "Mean rank"], rows, note=note, bold=bold)

    def _posthoc(self) -> Table:
        tests = self.results.posthoc(alpha=self.alpha, zero_below=self.zero_below)
        rows = [[test.first, test.second, *_verdict_cells(test)] for test in tests.itertuples()]
        note = (
            f"The sign test of the means, with Holm's correction, at α = {self.alpha:g}: the "
            "first is better (+), not shown to differ (=) or worse (−). The effect is the share of the "
            "problems on which it is ahead."
        )
        if lost := self._ranks[LOSSES].to_numpy().sum():
            note += f" The table of mean ranks counts the {lost:,} runs without a feasible value."
        header = ["First", "Second", "p", "p (Holm)", "Effect", "Sign"]
        return Table("Pairs over all problems", header, rows, note=note, text_columns=2)

    def flat(self) -> Table:
        """Everything in one rectangle, for a program to read."""
        rivals = self._counts.drop(index=self.reference).rename(columns=_COUNTS).astype(object)
        cells = self.cells.join(rivals, on="algorithm").join(self._ranks["mean_rank"], on="algorithm")
        cells.insert(2, "quantity", ["f" if pd.isna(optimum) else "error" for optimum in cells["optimum"]])
        cells.insert(3, "optimum", cells.pop("optimum"))
        cells.insert(cells.columns.get_loc("test"), "reference", self.reference)
        cells = cells.assign(sign=cells["sign"].map(_VERDICTS)).rename(columns={"sign": "reference_is"})
        return Table("Results", list(cells), cells.itertuples(index=False))

    def _quantity(self) -> str:
        unknown = self.cells["optimum"].isna()
        text = "f" if unknown.all() else "the error f − f*"
        text += (
            " over the feasible runs"
            + "; (f) marks a problem with no known optimum, where it is f"
            * bool(unknown.any() and not unknown.all())
        )
        return text + "." + f" An error below {self.zero_below:g} counts as 0." * bool(self.zero_below)

    def _reading(self) -> str:
        lost = self.cells[LOSSES[:2]].to_numpy().any()
        bold = "The best is bold" + ", and fewer infeasible or failed runs come before a lower mean" * bool(
            lost
        )
        return f"{bold}. {self._signs()}" if self.has_rivals else ""

    def _signs(self) -> str:
        untested = " A ? means that one of the two has no run." * bool((self._tests["sign"] == "?").any())
        return (
            f"{self.reference} is better (+), not shown to differ (=) or worse (−) by "
            f"{_TEST_NAMES[self.test]}, with Holm's correction on each problem, at α = "
            f"{self.alpha:g}.{untested}"
        )

    def _budgets(self) -> str:
        spent = self.cells.groupby("problem")["n_eval"]
        unequal = (spent.max() > 1.01 * spent.min()).any()
        return "The algorithms spent unequal numbers of evaluations: see Details." if unequal else ""


def _value_text(cell: Any, measure: str) -> str:
    # Values of f often differ only in their later digits; errors do not.
    return cell_text(getattr(cell, measure), 7 if pd.isna(cell.optimum) and measure != "std" else 4)


def _mean_text(cell: Any) -> str | None:
    if cell is None:
        return None
    spread = "" if math.isnan(cell.std) else f" ± {cell_text(cell.std, 2)}"
    return f"{_value_text(cell, 'mean')}{spread}{_losses_text(cell)} {cell.sign.replace('-', '−')}".strip()


def _losses_text(row: Any) -> str:
    lost = ", ".join(f"{getattr(row, name):,} {name}" for name in LOSSES if getattr(row, name))
    return f" ({lost})" if lost else ""


def _verdict_cells(test: Any) -> list[str | None]:
    effect = None if math.isnan(test.effect) else f"{test.effect:.2f}"
    return [cell_text(test.p, 3), cell_text(test.p_holm, 3), effect, test.sign.replace("-", "−")]
