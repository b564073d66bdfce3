"""The results of a study."""

import os
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ..core.checks import check_choice, check_flag, check_int, check_number, suggestion
from .analysis import summaries
from .storage.database import Database
from .storage.reader import read_arrays, read_study


def load_results(path: str | os.PathLike[str]) -> "Results":
    """Read a study's file, finished or not. It holds no pickles, and none of its code is run.

    Raises:
        FileNotFoundError: There is no such file.
        ValueError: The file is not a study, is damaged, or has a newer format.
    """
    return Results._read(Database(os.fspath(path)))


class Results:
    """The runs of a study and their statistics, from `Study.run` or `load_results`.

    Every table counts the runs that gave no feasible result, in the columns `infeasible`, `failed` and
    `missing` (planned but not yet made). In each, `zero_below` counts an error of smaller size as zero, on
    the problems with a known optimum; the CEC rules use 1e-8.

    Attributes:
        runs: A row for each run: `algorithm`, `problem`, `run` (from 1), `seed`, `f`, `cv`, `n_eval`,
            `seconds` and `status`, which is "ok", "infeasible" or "failed". A failed run has NaN for `f` and
            `cv`.
        failures: A row for each failed run: `algorithm`, `problem`, `run`, `seed`, `message`.
        plan: Plain data, as JSON holds it. `seed` is the study's. `algorithms` maps each label to its `name`,
            `parameters`, `termination` (text), `max_evals` (or None) and accepted `changes`. `problems` maps
            each label to its `name`, `parameters`, `n_var`, `optimum` (or None) and `changes`.
            `runs[algorithm][problem]` is the number planned. `versions` has a dict of library versions for
            each environment that made runs.
    """

    runs: pd.DataFrame
    failures: pd.DataFrame
    plan: dict[str, Any]
    _database: Database

    @classmethod
    def _read(cls, database: Database) -> "Results":
        return cls._of(database, *read_study(database))

    @classmethod
    def _of(
        cls, database: Database, plan: dict[str, Any], runs: pd.DataFrame, failures: pd.DataFrame
    ) -> "Results":
        results = cls()
        results._database, results.plan, results.runs, results.failures = database, plan, runs, failures
        return results

    def __repr__(self) -> str:
        sizes = f"algorithms={len(self.algorithms)}, problems={len(self.problems)}, runs={len(self.runs)}"
        return f"Results({sizes}, failed={len(self.failures)})"

    @property
    def algorithms(self) -> list[str]:
        """The algorithms' labels, in the order of the plan."""
        return list(self.plan["algorithms"])

    @property
    def problems(self) -> list[str]:
        """The problems' labels, in the order of the plan."""
        return list(self.plan["problems"])

    def select(
        self,
        algorithms: Iterable[str] | None = None,
        problems: Iterable[str] | None = None,
        *,
        runs: int | None = None,
    ) -> "Results":
        """The results of some algorithms and problems, in the order given, and of the first `runs` runs."""
        chosen = {
            "algorithm": self._labels("algorithm", algorithms),
            "problem": self._labels("problem", problems),
        }
        most = np.inf if runs is None else check_int("runs", runs, 1)
        plan = self.plan | {
            f"{kind}s": {label: self.plan[f"{kind}s"][label] for label in labels}
            for kind, labels in chosen.items()
        }
        plan["runs"] = {
            algorithm: {name: min(most, planned[name]) for name in chosen["problem"] if name in planned}
            for algorithm in chosen["algorithm"]
            for planned in [self.plan["runs"][algorithm]]
        }

        def part(table: pd.DataFrame) -> pd.DataFrame:
            algorithm, problem = (
                pd.Index(labels).get_indexer(table[kind]) for kind, labels in chosen.items()
            )
            order = np.lexsort((algorithm, problem))
            kept = (algorithm >= 0) & (problem >= 0) & (table["run"].to_numpy() <= most)
            return table.iloc[order[kept[order]]].reset_index(drop=True)

        return self._of(self._database, plan, part(self.runs), part(self.failures))

    def best_point(self, algorithm: str, problem: str, run: int | None = None) -> np.ndarray:
        """The best point of one run, or without `run` of the best run."""
        ended = self._ended(algorithm, problem)
        if run is not None:
            ended = ended[ended["run"] == check_int("run", run, 1)]
        if ended.empty:
            raise ValueError(f"{algorithm!r} has no finished run{f' {run}' if run else ''} on {problem!r}.")
        best = int(ended.sort_values(["cv", "f", "run"])["run"].iloc[0])
        return read_arrays(self._database, "x", algorithm, problem, [best])[0]

    def traces(self, algorithm: str, problem: str) -> pd.DataFrame:
        """The best point so far in each run that did not fail, read from the file now.

        The columns are `run`, `n_eval`, `f` and `cv`. A run's rows start at evaluation 1 and end at its last,
        and a value holds until the next row. No improvement shows more than 1% of its evaluations late. `f`
        is +inf until a number was seen, and may rise while `cv` falls.
        """
        runs = self._ended(algorithm, problem)["run"].tolist()
        arrays = read_arrays(self._database, "trace", algorithm, problem, runs)
        n_eval, f, cv = np.concatenate([np.empty(0), *arrays]).reshape(-1, 3).T
        run = np.repeat(np.array(runs, dtype=int), [len(array) // 3 for array in arrays])
        return pd.DataFrame({"run": run, "n_eval": n_eval.astype(int), "f": f, "cv": cv})

    def summary(self, *, error: bool = False, zero_below: float = 0.0) -> pd.DataFrame:
        """A row for each `problem` and `algorithm`.

        `runs` counts all stored runs. `mean`, `std`, `median`, `best` and `worst` are those of the feasible
        runs' f, or with `error` of f less the optimum, where that is known. `n_eval` and `seconds` are means.
        """
        return summaries.summary(self._cells(zero_below, check_flag("error", error)))

    def pairwise(
        self, reference: str, *, test: str = "ranksum", alpha: float = 0.05, zero_below: float = 0.0
    ) -> pd.DataFrame:
        """Test the reference against each other `algorithm` on each `problem`.

        `test` is "ranksum" (Wilcoxon) or "welch"; the column `test` shows where the first had to stand in for
        the second. `p_holm` is `p` corrected for the problem's number of rivals. `effect` is the chance that
        a run of the reference beats one of the rival. `sign` is "+" if the reference is better at the level
        `alpha`, "-" if it is worse, "=" if no difference is shown, and "?" if either has no run.
        """
        self._labels("algorithm", [reference])
        check_choice("test", test, ("ranksum", "welch"))
        return summaries.pairwise(self._cells(zero_below), reference, test, _level(alpha))

    def counts(
        self, reference: str, *, test: str = "ranksum", alpha: float = 0.05, zero_below: float = 0.0
    ) -> pd.DataFrame:
        """For each other `algorithm`, the problems with each sign of `pairwise`: `+`, `=`, `-` and `?`."""
        tests = self.pairwise(reference, test=test, alpha=alpha, zero_below=zero_below)
        return summaries.counts(
            self._cells(zero_below), tests, [name for name in self.algorithms if name != reference]
        )

    def standings(self, *, by: str = "mean", zero_below: float = 0.0) -> pd.DataFrame:
        """Each `algorithm`'s `rank` on each `problem`, `by` "mean" or "median", and whether it `is_best`.

        Fewer infeasible and failed runs come before a lower mean. One with no feasible run is never the best.
        """
        return summaries.standings(self._cells(zero_below), check_choice("by", by, ("mean", "median")))

    def ranks(self, *, by: str = "mean", zero_below: float = 0.0) -> pd.DataFrame:
        """Each `algorithm` with its `mean_rank`, best first; on a problem they rank `by` "mean" or "median".

        `problems` counts the problems used, and `skipped` those on which some algorithm has no run.
        """
        return self._ranking(by, zero_below).mean_ranks()

    def friedman(self, *, by: str = "mean", zero_below: float = 0.0) -> dict[str, Any]:
        """Friedman's test of those ranks: `statistic`, `p`, and how many `algorithms` and `problems`."""
        return self._ranking(by, zero_below).friedman()

    def head_to_head(self, *, by: str = "mean", zero_below: float = 0.0) -> pd.DataFrame:
        """For each pair, the problems on which `first` ranks `ahead` of `second`, `level` or `behind`."""
        return self._ranking(by, zero_below).head_to_head()

    def posthoc(self, *, by: str = "mean", alpha: float = 0.05, zero_below: float = 0.0) -> pd.DataFrame:
        """The exact sign test of `head_to_head`, for each pair of a `first` and a `second` algorithm.

        `p_holm` is `p` corrected for the number of pairs. `effect` is the share of the problems on which the
        first is ahead, a tie counting half, and `sign` is "+" if the first is better. The counts of lost runs
        are those of both together.
        """
        return self._ranking(by, zero_below).posthoc(_level(alpha))

    def _cells(self, zero_below: float, error: bool = False) -> summaries.Cells:
        return summaries.cells_of(
            self.plan, self.runs, error=error, zero_below=check_number("zero_below", zero_below, 0)
        )

    def _ranking(self, by: str, zero_below: float) -> summaries.Ranking:
        return summaries.Ranking(
            self._cells(zero_below), self.algorithms, check_choice("by", by, ("mean", "median"))
        )

    def _ended(self, algorithm: str, problem: str) -> pd.DataFrame:
        self._labels("algorithm", [algorithm])
        self._labels("problem", [problem])
        runs = self.runs[self.runs["problem"] == problem]
        return runs[(runs["algorithm"] == algorithm) & (runs["status"] != "failed")]

    def _labels(self, kind: str, given: Iterable[str] | None) -> list[str]:
        known = self.plan[f"{kind}s"]
        labels = list(dict.fromkeys(known if given is None else [given] if isinstance(given, str) else given))
        if given is not None and not labels:
            raise ValueError(f"Select at least one {kind}.")
        for label in labels:
            if label not in known:
                hint = suggestion(str(label), known) or f" It has: {', '.join(known)}."
                raise ValueError(f"The study has no {kind} {label!r}.{hint}")
        return labels


def _level(alpha: float) -> float:
    return check_number("alpha", alpha, 0, 1, above=True)
