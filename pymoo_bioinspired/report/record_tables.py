"""The tables of how a study was made: its plan, its libraries and its failures."""

from collections.abc import Iterable
from typing import Any

from ..study import Results
from .table import Table, cell_text

MAX_FAILURE_ROWS = 200
_MAX_RUNS_LISTED = 8


def outline(results: Results) -> str:
    """The study's size and state in a sentence or two."""
    statuses = results.runs["status"].value_counts()
    lost = {name: statuses.get(name, 0) for name in ("infeasible", "failed")}
    lost["missing"] = sum(sum(row.values()) for row in results.plan["runs"].values()) - len(results.runs)
    state = ", ".join(f"{count:,} {name}" for name, count in lost.items() if count)
    return (
        f"{_some(len(results.algorithms), 'algorithm')} on {_some(len(results.problems), 'problem')}: "
        f"{_some(len(results.runs), 'run')} from seed {results.plan['seed']}. "
        + (f"Without a feasible value: {state}." if state else "Every run ended with a feasible value.")
    )


def plan_tables(results: Results) -> list[Table]:
    """The algorithms, the problems and the versions."""
    plan = results.plan
    algorithms = [
        [label, record["termination"], _span(plan["runs"][label].values()), _settings(record)]
        for label, record in plan["algorithms"].items()
    ]
    problems = [
        [label, _settings(record), record["n_var"], _optimum_text(record["optimum"])]
        for label, record in plan["problems"].items()
    ]
    names = dict.fromkeys(name for environment in plan["versions"] for name in environment)
    versions = [[name, *(environment.get(name) for environment in plan["versions"])] for name in names]
    numbers = range(1, len(plan["versions"]) + 1)
    environments = [f"Environment {number}" for number in numbers] if len(numbers) > 1 else ["Version"]
    return [
        Table("Algorithms", ["Label", "Budget", "Runs", "Settings"], algorithms, text_columns=4),
        Table("Problems", ["Label", "Settings", "Variables", "Optimum f*"], problems, text_columns=2),
        Table("Versions", ["Component", *environments], versions, text_columns=1 + len(environments)),
    ]


def failure_tables(results: Results) -> list[Table]:
    """One table of the failed runs, those with the same message together; none if no run failed."""
    if results.failures.empty:
        return []
    kinds = results.failures.groupby(["problem", "algorithm", "message"], sort=False)["run"].agg(list)
    rows = [
        [problem, algorithm, _listed(runs), message]
        for (problem, algorithm, message), runs in kinds.head(MAX_FAILURE_ROWS).items()
    ]
    note = "Running the study again retries them."
    if left_out := sum(map(len, kinds.iloc[MAX_FAILURE_ROWS:])):
        note += f" Another {left_out:,} are not listed; Results.failures has all."
    return [
        Table("Failed runs", ["Problem", "Algorithm", "Runs", "Message"], rows, note=note, text_columns=4)
    ]


def _settings(record: dict[str, Any]) -> str:
    given = ", ".join(f"{name}={value}" for name, value in record["parameters"].items() if value is not None)
    changes = "".join(f". Changed between runs: {change}" for change in record["changes"])
    return record["name"] + f"({given})" * bool(given) + changes


def _optimum_text(optimum: float | None) -> str:
    return cell_text(None) if optimum is None else f"{optimum:.10g}".replace("-", "−", optimum < 0)


def _span(counts: Iterable[int]) -> str:
    distinct = sorted(set(counts)) or [0]
    return f"{distinct[0]:,}" + f" to {distinct[-1]:,}" * (len(distinct) > 1)


def _listed(runs: list[int]) -> str:
    more = len(runs) - _MAX_RUNS_LISTED
    return ", ".join(map(str, runs[:_MAX_RUNS_LISTED])) + f" and {more:,} more" * (more > 0)


def _some(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + "s" * (count != 1)
