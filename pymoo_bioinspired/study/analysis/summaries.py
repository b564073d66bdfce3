"""The tables of a study, from the samples of its cells. `Results` documents their columns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import rankdata

from . import statistics
from .permutations import sign_test_p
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
    negated: bool  # the tests take less for better, so a hypervolume is held below zero
    missing: int
    n_eval: float
    seconds: float

    def figures(self) -> list[float]:
        values = self.sample.values
        found = {name: measure(values) if len(values) else np.nan for name, measure in MEASURES.items()}
        return [0.0 - value if self.negated and name != "std" else value for name, value in found.items()]

    def losses(self) -> list[int]:
        return [len(self.sample.violations), self.sample.failed, self.missing]


# By problem, then by algorithm. A pair that was never planned is absent.
Cells = dict[str, dict[str, Cell]]


def cells_of(
    plan: dict[str, Any], runs: pd.DataFrame, measures: dict[str, str], *, error: bool, zero_below: float
) -> Cells:
    """Sort the runs into cells, with each problem's values from the column that `measures` names.

    With `error`, values are measured from the optimum where it is known.
    """
    rows_of = runs.groupby(["problem", "algorithm"], sort=False).indices
    cv, n_eval, seconds = (runs[name].to_numpy(dtype=float) for name in ("cv", "n_eval", "seconds"))
    columns = {name: runs[name].to_numpy(dtype=float) for name in set(measures.values())}
    cells: Cells = {problem: {} for problem in plan["problems"]}
    for problem, record in plan["problems"].items():
        f, negated = columns[measures[problem]], measures[problem] == "hypervolume"
        for algorithm, planned in plan["runs"].items():
            if problem not in planned:
                continue
            rows = rows_of.get((problem, algorithm), np.empty(0, dtype=int))
            ended = rows[~np.isnan(cv[rows])]
            values = _measured(f[ended[cv[ended] == 0]], record["optimum"], error, zero_below)
            sample = Sample(-values if negated else values, cv[ended[cv[ended] > 0]], len(rows) - len(ended))
            costs = (column[ended].mean() if len(ended) else np.nan for column in (n_eval, seconds))
            cells[problem][algorithm] = Cell(sample, negated, planned[problem] - len(rows), *costs)
    return cells


def summary(cells: Cells) -> pd.DataFrame:
    rows = [
        [problem, algorithm, len(cell.sample), *cell.figures(), cell.n_eval, cell.seconds, *cell.losses()]
        for problem, row in cells.items()
        for algorithm, cell in row.items()
    ]
    return pd.DataFrame(
        rows, columns=["problem", "algorithm", "runs", *MEASURES, "n_eval", "seconds", *LOSSES]
    )


def pairwise(cells: Cells, reference: str, test: str, alpha: float) -> pd.DataFrame:
    rows = []
    for problem, row in cells.items():
        ours = row.get(reference)
        rivals = {algorithm: cell for algorithm, cell in row.items() if algorithm != reference}
        tests = _tested([(ours, cell) for cell in rivals.values()], test, alpha)
        for (algorithm, cell), figures in zip(rivals.items(), tests, strict=True):
            rows.append(
                [problem, algorithm, *figures, *cell.losses(), *(ours.losses() if ours else (0, 0, 0))]
            )
    columns = ["problem", "algorithm", "test", "p", "p_holm", "effect", "sign", *LOSSES]
    return pd.DataFrame(rows, columns=[*columns, *(f"reference_{name}" for name in LOSSES)])


def all_pairs(row: dict[str, Cell], test: str, alpha: float) -> pd.DataFrame:
    pairs = list(combinations(row, 2))
    tests = _tested([(row[first], row[second]) for first, second in pairs], test, alpha)
    rows = [
        [first, second, *figures, *np.add(row[first].losses(), row[second].losses())]
        for (first, second), figures in zip(pairs, tests, strict=True)
    ]
    return pd.DataFrame(rows, columns=["first", "second", "test", "p", "p_holm", "effect", "sign", *LOSSES])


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
        ranks = [_ranks([row[name].sample for name in algorithms], by) for row in complete]
        self._ranks = np.reshape(ranks, (len(complete), len(algorithms)))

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

    def head_to_head(self) -> pd.DataFrame:
        rows = []
        for (first, ours), (second, theirs) in combinations(
            zip(self._algorithms, self._ranks.T, strict=True), 2
        ):
            rows.append([first, second, (ours < theirs).sum(), (ours == theirs).sum(), (ours > theirs).sum()])
        return pd.DataFrame(rows, columns=["first", "second", "ahead", "level", "behind"])

    def posthoc(self, alpha: float) -> pd.DataFrame:
        pairs, used = list(self.head_to_head().itertuples()), len(self._ranks)
        tests = np.array([sign_test_p(pair.ahead, pair.behind) for pair in pairs])
        lost = {name: np.array(_losses(self._cells, name)) for name in self._algorithms}
        rows = []
        for pair, p, p_holm in zip(pairs, tests, statistics.holm(tests), strict=True):
            share = (pair.ahead + pair.level / 2) / used if used else 0.5
            sign = _sign(p_holm < alpha, share > 0.5) if used else "?"
            rows.append(
                [pair.first, pair.second, p, p_holm, share, sign, *lost[pair.first] + lost[pair.second]]
            )
        return pd.DataFrame(rows, columns=["first", "second", "p", "p_holm", "effect", "sign", *LOSSES])


def standings(cells: Cells, by: str) -> pd.DataFrame:
    rows = []
    for problem, row in cells.items():
        samples = {algorithm: cell.sample for algorithm, cell in row.items() if len(cell.sample)}
        ranks = dict(zip(samples, _ranks(list(samples.values()), by), strict=True))
        lead = min((ranks[name] for name, sample in samples.items() if len(sample.values)), default=None)
        for algorithm, cell in row.items():
            has_scored = cell.sample.values.any() if cell.negated else len(cell.sample.values)
            is_best = bool(has_scored and ranks[algorithm] == lead)
            rows.append([problem, algorithm, ranks.get(algorithm, np.nan), is_best, *cell.losses()])
    return pd.DataFrame(rows, columns=["problem", "algorithm", "rank", "is_best", *LOSSES])


def _tested(pairs: Sequence[tuple[Cell | None, Cell]], test: str, alpha: float) -> list[list[Any]]:
    """For each pair of one family of tests: the test, p, Holm's p, the effect and the sign."""
    verdicts = {
        index: statistics.compare(first.sample, second.sample, test)
        for index, (first, second) in enumerate(pairs)
        if first and len(first.sample) and len(second.sample)
    }
    adjusted = statistics.holm(np.array([verdict.p for verdict in verdicts.values()]))
    rows: list[list[Any]] = [["", np.nan, np.nan, np.nan, "?"] for _ in pairs]
    for (index, verdict), p_holm in zip(verdicts.items(), adjusted, strict=True):
        sign = _sign(p_holm < alpha, verdict.first_is_better)
        rows[index] = [verdict.test, verdict.p, p_holm, verdict.effect, sign]
    return rows


def _ranks(samples: list[Sample], by: str) -> np.ndarray:
    if not samples:
        return np.empty(0)
    return rankdata(statistics.dense_ranks(np.array([sample.standing(by) for sample in samples])))


def _measured(f: np.ndarray, optimum: float | None, error: bool, zero_below: float) -> np.ndarray:
    if optimum is None:
        return f
    if zero_below:  # a value far under the optimum shows that to be wrong, and stays in sight
        f = np.where(np.abs(f - optimum) < zero_below, optimum, f)
    return f - optimum if error else f


def _sign(significant: bool, better: bool) -> str:
    return "=" if not significant else "+" if better else "-"


def _losses(cells: Cells, algorithm: str) -> list[int]:
    found = [row[algorithm].losses() for row in cells.values() if algorithm in row]
    return np.sum([[0, 0, 0], *found], axis=0).tolist()
