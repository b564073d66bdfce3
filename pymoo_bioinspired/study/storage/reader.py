"""Reading a study: the plan and the table of runs at once, points and traces on demand."""

import json
import sqlite3
from typing import Any

import numpy as np
import pandas as pd

from .database import Database

_STATUSES = np.array(["ok", "infeasible", "failed"], dtype=object)
_COLUMNS = np.dtype(
    [
        *((name, "i8") for name in ("algorithm", "problem", "run", "seed")),
        *(("f", "f8"), ("cv", "f8"), ("n_eval", "i8"), ("seconds", "f8"), ("status", "i8")),
    ]
)
_RUNS = """SELECT algorithm, problem, run, seed, f, cv, n_eval, seconds,
    CASE status WHEN 'ok' THEN 0 WHEN 'infeasible' THEN 1 ELSE 2 END
    FROM runs ORDER BY problem, algorithm, run"""
_FAILURES = """SELECT a.label, p.label, run, seed, message
    FROM runs JOIN algorithms a ON a.id = algorithm JOIN problems p ON p.id = problem
    WHERE status = 'failed' ORDER BY problem, algorithm, run"""
_ARRAYS = """SELECT run, {} FROM arrays WHERE algorithm = (SELECT id FROM algorithms WHERE label = ?)
    AND problem = (SELECT id FROM problems WHERE label = ?) AND run BETWEEN ? AND ?"""


def read_study(database: Database) -> tuple[dict[str, Any], pd.DataFrame, pd.DataFrame]:
    """The plan, the runs and the failures."""
    with database.read() as connection:
        try:
            plan, labels = _plan(connection)
            rows = np.fromiter(connection.execute(_RUNS), dtype=_COLUMNS)
            runs = pd.DataFrame(rows).assign(status=_STATUSES[rows["status"]])
        except (KeyError, TypeError, ValueError) as error:
            raise ValueError(f"{database.name} is damaged: {error!r}.") from error
        failures = connection.execute(_FAILURES).fetchall()
    for column, names in labels.items():
        runs[column] = runs[column].map(names).astype(str)
    return plan, runs, pd.DataFrame(failures, columns=["algorithm", "problem", "run", "seed", "message"])


def read_arrays(
    database: Database, column: str, algorithm: str, problem: str, runs: list[int]
) -> list[np.ndarray]:
    """The flat `x` or `trace` of each of these finished runs."""
    if not runs:
        return []
    with database.read() as connection:
        blobs = dict(connection.execute(_ARRAYS.format(column), (algorithm, problem, min(runs), max(runs))))
    if not all(isinstance(blobs.get(run), bytes) for run in runs):
        raise ValueError(f"{database.name} no longer holds the runs of {algorithm!r} on {problem!r}.")
    return [np.frombuffer(blobs[run], dtype="<f8").astype(float) for run in runs]


def _plan(connection: sqlite3.Connection) -> tuple[dict[str, Any], dict[str, dict[int, str]]]:
    execute = connection.execute
    plan: dict[str, Any] = {"seed": execute("SELECT seed FROM study").fetchone()[0]}
    labels = {}
    for kind in ("algorithm", "problem"):
        rows = execute(f"SELECT id, label, record FROM {kind}s ORDER BY id").fetchall()
        labels[kind] = {number: label for number, label, _ in rows}
        plan[f"{kind}s"] = {label: json.loads(record) for _, label, record in rows}
    plan["runs"] = {label: {} for label in plan["algorithms"]}
    for algorithm, problem, runs in execute("SELECT algorithm, problem, runs FROM cells"):
        plan["runs"][labels["algorithm"][algorithm]][labels["problem"][problem]] = runs
    used = "SELECT versions FROM environments WHERE id IN (SELECT environment FROM runs) ORDER BY id"
    plan["versions"] = [json.loads(versions) for (versions,) in execute(used)]
    return plan, labels
