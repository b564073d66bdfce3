"""The journal's tables, and opening its file safely. docs/journal.md describes the format."""

import json
import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..evaluation import Evaluation

FORMAT_VERSION = 1
APPLICATION_ID = 0x504D424A  # "PMBJ"
WAIT_SECONDS = 120.0

SCHEMA = f"""
CREATE TABLE problem (variables TEXT NOT NULL, named INTEGER NOT NULL, maximize TEXT NOT NULL);
CREATE TABLE runs (
    run INTEGER PRIMARY KEY, first INTEGER NOT NULL, objective TEXT NOT NULL, identity TEXT NOT NULL,
    algorithm TEXT NOT NULL, parameters TEXT NOT NULL, seed INTEGER, batch_size INTEGER NOT NULL,
    evals INTEGER, started TEXT NOT NULL, versions TEXT NOT NULL, ended TEXT, description TEXT);
CREATE TABLE evaluations (
    number INTEGER PRIMARY KEY, run INTEGER NOT NULL REFERENCES runs, x TEXT NOT NULL, status TEXT NOT NULL,
    f TEXT, g TEXT, h TEXT, extras TEXT, seconds REAL NOT NULL, message TEXT);
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {FORMAT_VERSION};
"""
RUN_COLUMNS = (
    *("run", "first", "objective", "identity", "algorithm", "parameters", "seed", "batch_size", "evals"),
    *("started", "versions", "ended", "description"),
)
JSON_COLUMNS = ("identity", "parameters", "versions", "description")

_STUDY_ID = 0x504D4249


@dataclass
class Run:
    """One search. It starts from the evaluations numbered below `first`, and numbers its own from there."""

    run: int
    first: int
    objective: str
    identity: dict[str, dict[str, str]]
    algorithm: str
    parameters: dict[str, Any]
    seed: int | None
    batch_size: int
    evals: int | None
    started: str
    versions: dict[str, str]
    ended: str | None = None
    description: dict[str, Any] | None = None


@dataclass
class Contents:
    """All that a journal holds."""

    variables: list[dict[str, Any]]
    named: bool
    maximize: bool | tuple[bool, ...]
    runs: list[Run] = field(default_factory=list)
    evaluations: list[Evaluation] = field(default_factory=list)


def is_journal(path: str | os.PathLike[str]) -> bool:
    """Whether the file is a journal, of this format or another."""
    try:
        with closing(connect(Path(path).expanduser().resolve())) as connection:
            return bool(connection.execute("PRAGMA application_id").fetchone()[0] == APPLICATION_ID)
    except (OSError, ValueError, sqlite3.Error):
        return False


def as_path(path: Any) -> Path:
    if not isinstance(path, str | os.PathLike) or not os.fspath(path):
        raise TypeError(f"The journal must be a file's path, not {path!r}.")
    return Path(path).expanduser()


def connect(path: Path) -> sqlite3.Connection:
    # A reader asks to write too, where it may: after a kill it has to roll the last transaction back.
    address = f"{path.resolve().as_uri()}?mode=rw"
    return sqlite3.connect(
        address, uri=True, timeout=WAIT_SECONDS, isolation_level=None, check_same_thread=False
    )


def read_contents(path: Path) -> Contents:
    """One consistent view, even while a run adds to the file."""
    if path.is_dir():
        raise IsADirectoryError(f"{path} is a folder, not a journal.")
    if not path.is_file():
        raise FileNotFoundError(f"There is no journal {path}.")
    with explained(path), closing(connect(path)) as connection:
        connection.execute("BEGIN")
        _check_format(path, connection)
        problem = connection.execute("SELECT variables, named, maximize FROM problem").fetchone()
        runs = connection.execute(f"SELECT {', '.join(RUN_COLUMNS)} FROM runs ORDER BY run").fetchall()
        query = "SELECT number, x, status, f, g, h, extras, seconds, message, run FROM evaluations ORDER BY 1"
        rows = connection.execute(query).fetchall()
    try:
        if problem is None or not runs:
            raise ValueError("it records no problem, or no run")
        variables, maximize = json.loads(problem[0]), json.loads(problem[2])
        for number, x, *_ in rows:
            if len(json.loads(x)) != len(variables):
                raise ValueError(f"evaluation {number} does not have one value a variable")
        return Contents(
            variables,
            bool(problem[1]),
            maximize if isinstance(maximize, bool) else tuple(maximize),
            [_run(row) for row in runs],
            [_evaluation(*row) for row in rows],
        )
    except (TypeError, ValueError) as error:
        raise ValueError(f"{path} is damaged: {error}.") from error


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """SQLite's errors as plain ones."""
    try:
        yield
    except sqlite3.IntegrityError as error:
        raise OSError(f"Another process is writing to {path}.") from error
    except sqlite3.DatabaseError as error:
        if "not a database" in str(error):
            raise ValueError(f"{path} is not a journal.") from error
        if not isinstance(error, sqlite3.OperationalError) or str(error).startswith("no such"):
            raise ValueError(f"{path} is damaged: {error}.") from error
        hint = " The disk may be full." * ("I/O" in str(error))
        raise OSError(f"Cannot use {path}: {error}.{hint}") from error


def _check_format(path: Path, connection: sqlite3.Connection) -> None:
    application, version = (
        connection.execute(f"PRAGMA {name}").fetchone()[0] for name in ("application_id", "user_version")
    )
    if application != APPLICATION_ID:
        raise ValueError(f"{path} is {'a study, ' * (application == _STUDY_ID)}not a journal.")
    if version > FORMAT_VERSION:
        raise ValueError(
            f"{path} has the newer format {version}, and this release reads up to {FORMAT_VERSION}. "
            "Upgrade pymoo-bioinspired."
        )


def _run(row: tuple[Any, ...]) -> Run:
    fields = dict(zip(RUN_COLUMNS, row, strict=True))
    return Run(**fields | {name: json.loads(fields[name] or "null") for name in JSON_COLUMNS})


def _evaluation(
    number: int, x: str, status: str, f: Any, g: Any, h: Any, extras: Any, *rest: Any
) -> Evaluation:
    f, g, h = (tuple(json.loads(values)) if values else () for values in (f, g, h))
    return Evaluation(number, x, status, f, g, h, extras and json.loads(extras), *rest)
