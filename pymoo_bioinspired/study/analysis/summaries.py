"""The tables of a study, from the samples of its cells. `Results` documents their columns."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import rankdata

from . import statistics
from .statistics import Sample

LOSSES = ["infeasible", "failed", "missing"]
MEASURES: dict[str, Callable[[np.ndarray], float]] = {
    "mean": statistics.mean,
    "std": statistics.deviation,
    "median": statistics.median,
    "best": np.min,
    "worst": np.max,
}


@dataclass(frozen=True)
class Cell:
    """One algorithm on one problem."""

    sample: Sample
    missing: int
    n_eval: float
    seconds: float

    def losses(self) -> list[int]:
        return [len(self.sample.violations), self.sample.failed, self.missing]


# By problem, then by algorithm. A pair that was never planned is absent.
Cells = dict[str, dict[str, Cell]]


def cells_of(plan: dict[str, Any], runs: pd.DataFrame, *, error: bool, zero_below: float) -> Cells:
    """Sort the runs into cells. With `error`, values are measured from the optimum where it is known."""
    rows_of = runs.groupby(["problem", "algorithm"], sort=False).indices
    f, cv, n_eval, seconds = (runs[name].to_numpy(dtype=float) for name in ("f", "cv", "n_eval", "seconds"))
    cells: Cells = {problem: {} for problem in plan["problems"]}
    for problem, record in plan["problems"].items():
        for algorithm, planned in plan["runs"].items():
            if problem not in planned:
                continue
            rows = rows_of.get((problem, algorithm), np.empty(0, dtype=int))
            ended = rows[~np.isnan(cv[rows])]
            values = _measured(f[ended[cv[ended] == 0]], record["optimum"], error, zero_below)
            sample = Sample(values, cv[ended[cv[ended] > 0]], len(rows) - len(ended))
            costs = (column[ended].mean() if len(ended) else np.nan for column in (n_eval, seconds))
            cells[problem][algorithm] = Cell(sample, planned[problem] - len(rows), *costs)
    return cells


def summary(cells: Cells) -> pd.DataFrame:
    rows = []
    for problem, row in cells.items():
        for algorithm, cell in row.items():
            values = cell.sample.values
            figures = [measure(values) if len(values) else np.nan for measure in MEASURES.values()]
            rows.append(
                [problem, algorithm, len(cell.sample), *figures, cell.n_eval, cell.seconds, *cell.losses()]
            )
    return pd.DataFrame(
        rows, columns=["problem", "algorithm", "runs", *MEASURES, "n_eval", "seconds", *LOSSES]
    )


def pairwise(cells: Cells, reference: str, test: str, alpha: float) -> pd.DataFrame:
    rows = []
    for problem, row in cells.items():
        ours = row.get(reference)
        rivals = {algorithm: cell for algorithm, cell in row.items() if algorithm != reference}
        verdicts = {
            algorithm: statistics.compare(ours.sample, cell.sample, test)
            for algorithm, cell in rivals.items()
            if ours and len(ours.sample) and len(cell.sample)
        }
        adjusted = dict(
            zip(verdicts, statistics.holm(np.array([v.p for v in verdicts.values()])), strict=True)
        )
        for algorithm, cell in rivals.items():
            figures: list[Any] = ["", np.nan, np.nan, np.nan, "?"]
            if verdict := verdicts.get(algorithm):
                sign = _sign(adjusted[algorithm] < alpha, verdict.first_is_better)
                figures = [verdict.test, verdict.p, adjusted[algorithm], verdict.effect, sign]
            rows.append(
                [problem, algorithm, *figures, *cell.losses(), *(ours.losses() if ours else (0, 0, 0))]
            )
    columns = ["problem", "algorithm", "test", "p", "p_holm", "effect", "sign", *LOSSES]
    return pd.DataFrame(rows, columns=[*columns, *(f"reference_{name}" for name in LOSSES)])


def counts(cells: Cells, tests: pd.DataFrame, rivals: list[str]) -> pd.DataFrame:
    rows = []
    for algorithm in rivals:
        signs = list(tests["sign"][tests["algorithm"] == algorithm])
        rows.append([algorithm, *map(signs.count, "+=-?"), *_losses(cells, algorithm)])
    return pd.DataFrame(rows, columns=["algorithm", *"+=-?", *LOSSES])


class Ranking:
    """The algorithms' ranks on each problem on which all of them have a run."""

    def __init__(self, cells: Cells, algorithms: list[str], by: str) -> None:
        self._cells, self._algorithms = cells, algorithms
        complete = [
            row for row in cells.values() if all(name in row and len(row[name].sample) for name in algorithms)
        ]
        standings = [np.array([row[name].sample.standing(by) for name in algorithms]) for row in complete]
        shape = (len(complete), len(algorithms))
        self._scores = np.reshape([standing[:, 0] for standing in standings], shape)
        self._ranks = np.reshape(
            [rankdata(statistics.dense_ranks(standing)) for standing in standings], shape
        )

    def mean_ranks(self) -> pd.DataFrame:
        used = len(self._ranks)
        rows = [
            [
                name,
                ranks.mean() if used else np.nan,
                used,
                len(self._cells) - used,
                *_losses(self._cells, name),
            ]
            for name, ranks in zip(self._algorithms, self._ranks.T, strict=True)
        ]
        table = pd.DataFrame(rows, columns=["algorithm", "mean_rank", "problems", "skipped", *LOSSES])
        return table.sort_values("mean_rank", kind="stable", ignore_index=True)

    def friedman(self) -> dict[str, Any]:
        statistic, p = statistics.friedman(self._ranks)
        return {
            "statistic": statistic,
            "p": p,
            "algorithms": len(self._algorithms),
            "problems": len(self._ranks),
        }

    def posthoc(self, alpha: float) -> pd.DataFrame:
        pairs = list(combinations(range(len(self._algorithms)), 2))
        tests = [statistics.signed_rank(self._lead(*pair)) for pair in pairs]
        adjusted = statistics.holm(np.array([p for p, _ in tests]))
        rows = []
        for pair, (p, share), p_holm in zip(pairs, tests, adjusted, strict=True):
            names = [self._algorithms[index] for index in pair]
            losses = np.sum([_losses(self._cells, name) for name in names], axis=0)
            sign = _sign(p_holm < alpha, share > 0.5) if len(self._ranks) else "?"
            rows.append([*names, p, p_holm, share, sign, *losses])
        return pd.DataFrame(rows, columns=["first", "second", "p", "p_holm", "effect", "sign", *LOSSES])

    def _lead(self, first: int, second: int) -> np.ndarray:
        """By how much the first is better on each problem: without limit where one has no finite score."""
        ahead = np.sign(self._ranks[:, second] - self._ranks[:, first])
        with np.errstate(invalid="ignore", over="ignore"):
            size = np.fmin(np.abs(self._scores[:, second] - self._scores[:, first]), np.inf)
        return np.where(ahead == 0, 0.0, np.copysign(size, ahead))


def _measured(f: np.ndarray, optimum: float | None, error: bool, zero_below: float) -> np.ndarray:
    if optimum is None:
        return f
    if zero_below:
        f = np.where(f - optimum < zero_below, optimum, f)
    return f - optimum if error else f


def _sign(significant: bool, better: bool) -> str:
    return "=" if not significant else "+" if better else "-"


def _losses(cells: Cells, algorithm: str) -> list[int]:
    found = [row[algorithm].losses() for row in cells.values() if algorithm in row]
    return np.sum([[0, 0, 0], *found], axis=0).tolist()
