"""Writing a study: its plan, then each run as it ends."""

import json
import sqlite3
import warnings
from collections.abc import Iterator
from itertools import product

import numpy as np

from ..planning.identity import Change, Identity, changes, identity_of, without_state
from ..planning.plan import Entry
from ..running.execution import Outcome
from .database import Database
from .formats import upgrade

_MAX_CHANGES_SHOWN = 3


class Store:
    """One call's access to the file."""

    def __init__(
        self,
        database: Database,
        connection: sqlite3.Connection,
        algorithms: list[Entry],
        problems: list[Entry],
    ) -> None:
        self._database, self._connection = database, connection
        self._entries = {"algorithm": algorithms, "problem": problems}
        self._identities = {(kind, entry.label): identity_of(entry) for kind, entry in self._all()}
        self._ids: dict[tuple[str, str], int] = {}

    def register(self, seed: int, runs: int, accept_changes: bool) -> None:
        """Add the plan to the file, or refuse it and leave the file as it was."""
        execute = self._connection.execute
        records = {(kind, entry.label): entry.record() for kind, entry in self._all()}
        with self._database.transaction(self._connection):
            is_blank = self._database.is_blank(self._connection)
            upgrade(self._connection)
            if is_blank:
                execute("INSERT INTO study VALUES (?)", (seed,))
            if (stored_seed := execute("SELECT seed FROM study").fetchone()[0]) != seed:
                raise ValueError(
                    f"{self._database.name} holds a study with seed {stored_seed}, not {seed}. "
                    "Use that seed or another file."
                )
            for (kind, label), record in records.items():
                self._ids[kind, label] = self._register_label(kind, label, record, accept_changes)
            self._connection.executemany(
                "INSERT INTO cells VALUES (?, ?, ?) ON CONFLICT (algorithm, problem) "
                "DO UPDATE SET runs = excluded.runs WHERE runs < excluded.runs",
                [(*self._cell(*labels), runs) for labels in self._cells()],
            )

    def finished(self, runs: int) -> dict[tuple[str, str], np.ndarray]:
        """For each algorithm and problem, which of the first `runs` runs need not be made again."""
        query = "SELECT run FROM runs WHERE algorithm = ? AND problem = ? AND run <= ? AND status != 'failed'"
        masks = {labels: np.zeros(runs, dtype=bool) for labels in self._cells()}
        with self._database.transaction(self._connection, "DEFERRED"):
            for labels, mask in masks.items():
                rows = self._connection.execute(query, (*self._cell(*labels), runs))
                mask[np.fromiter((run - 1 for (run,) in rows), dtype=int)] = True
        return masks

    def add(self, outcome: Outcome) -> None:
        """Store one run in one transaction. A finished run, which another process may have added, stays."""
        execute, task = self._connection.execute, outcome.task
        key = (*self._cell(task.algorithm, task.problem), task.run)
        f, cv = (None, None) if outcome.trace is None else outcome.trace[-1, 1:].tolist()
        status = "failed" if cv is None else "infeasible" if cv > 0 else "ok"
        with self._database.transaction(self._connection):
            execute("INSERT OR IGNORE INTO environments (versions) VALUES (?)", (outcome.versions,))
            execute(
                "DELETE FROM runs WHERE algorithm = ? AND problem = ? AND run = ? AND status = 'failed'", key
            )
            added = execute(
                "INSERT OR IGNORE INTO runs SELECT ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, id FROM environments "
                "WHERE versions = ?",
                (
                    *key,
                    task.seed,
                    f,
                    cv,
                    outcome.n_eval,
                    outcome.seconds,
                    status,
                    outcome.message,
                    outcome.versions,
                ),
            )
            if added.rowcount and outcome.trace is not None:
                blobs = (np.asarray(array, dtype="<f8").tobytes() for array in (outcome.x, outcome.trace))
                execute("INSERT OR REPLACE INTO arrays VALUES (?, ?, ?, ?, ?)", (*key, *blobs))

    def forget_state(self) -> None:
        """What the runs have changed in the user's objects is no setting, and is not compared next time."""
        for kind, entry in self._all():
            before, after = self._identities[kind, entry.label], identity_of(entry)
            if before == after:
                continue
            with self._database.transaction(self._connection):
                if row := self._stored(kind, entry.label):
                    self._update(kind, row[0], row[1], without_state(row[2], before, after))

    def _register_label(self, kind: str, label: str, record: dict, accept_changes: bool) -> int:
        execute, identity = self._connection.execute, self._identities[kind, label]
        if row := self._stored(kind, label):
            number, stored_record, stored_identity = row
            if not (found := changes(stored_identity, identity)):
                return number
            statuses = {
                status
                for (status,) in execute(f"SELECT DISTINCT status FROM runs WHERE {kind} = ?", (number,))
            }
            if statuses - {"failed"}:
                text = self._accepted(kind, label, found, accept_changes, "failed" in statuses)
                self._update(kind, number, record | {"changes": [*stored_record["changes"], text]}, identity)
                return number
            # No result rests on the old settings. The new id shuts out a process that still runs them.
            execute(f"DELETE FROM {kind}s WHERE id = ?", (number,))
        values = (label, json.dumps(record | {"changes": []}), json.dumps(identity))
        return (
            execute(f"INSERT INTO {kind}s (label, record, identity) VALUES (?, ?, ?)", values).lastrowid or 0
        )

    def _accepted(self, kind: str, label: str, found: list[Change], vouched: bool, has_failed: bool) -> str:
        """The text of changes under a label with results, if they may pass."""
        groups = {change.group for change in found}
        shown = [change for change in found if change.group == found[0].group][:_MAX_CHANGES_SHOWN]
        text = "; ".join(change.text for change in shown)
        message = f"The {kind} {label!r} has changed since its runs in {self._database.name}: {text}."
        if "budget" in groups:
            raise ValueError(f"{message} Use another label or another file.")
        if groups == {"code"} and has_failed and not vouched:
            warnings.warn(f"{message} This is taken as a repair: its finished runs are kept.", stacklevel=5)
        elif not vouched:
            raise ValueError(
                f"{message} Use another label or another file. If the change cannot alter a result, "
                "pass accept_changes=True (--accept-changes)."
            )
        return text

    def _stored(self, kind: str, label: str) -> tuple[int, dict, Identity] | None:
        query = f"SELECT id, record, identity FROM {kind}s WHERE label = ?"
        row = self._connection.execute(query, (label,)).fetchone()
        return row and (row[0], json.loads(row[1]), json.loads(row[2]))

    def _update(self, kind: str, number: int, record: dict, identity: Identity) -> None:
        query = f"UPDATE {kind}s SET record = ?, identity = ? WHERE id = ?"
        self._connection.execute(query, (json.dumps(record), json.dumps(identity), number))

    def _all(self) -> Iterator[tuple[str, Entry]]:
        return ((kind, entry) for kind, entries in self._entries.items() for entry in entries)

    def _cells(self) -> Iterator[tuple[str, str]]:
        pairs = product(self._entries["problem"], self._entries["algorithm"])
        return ((algorithm.label, problem.label) for problem, algorithm in pairs)

    def _cell(self, algorithm: str, problem: str) -> tuple[int, int]:
        return self._ids["algorithm", algorithm], self._ids["problem", problem]
