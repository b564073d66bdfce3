"""The study file: its format, and opening it safely. docs/studies.md describes the tables."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

FORMAT_VERSION = 1
APPLICATION_ID = 0x504D4249  # "PMBI"
WAIT_SECONDS = 120.0

_SMALLEST_PAGE = 512
_ENTRY = """(
    id INTEGER PRIMARY KEY AUTOINCREMENT, label TEXT NOT NULL UNIQUE,
    record TEXT NOT NULL, identity TEXT NOT NULL)"""
_SCHEMA = f"""
CREATE TABLE study (seed INTEGER NOT NULL);
CREATE TABLE algorithms {_ENTRY};
CREATE TABLE problems {_ENTRY};
CREATE TABLE environments (id INTEGER PRIMARY KEY, versions TEXT NOT NULL UNIQUE);
CREATE TABLE cells (
    algorithm INTEGER REFERENCES algorithms ON DELETE CASCADE,
    problem INTEGER REFERENCES problems ON DELETE CASCADE,
    runs INTEGER NOT NULL,
    PRIMARY KEY (algorithm, problem)) WITHOUT ROWID;
CREATE TABLE runs (
    algorithm INTEGER, problem INTEGER, run INTEGER, seed INTEGER NOT NULL,
    f REAL, cv REAL, n_eval INTEGER NOT NULL, seconds REAL NOT NULL,
    status TEXT NOT NULL, message TEXT, environment INTEGER NOT NULL REFERENCES environments,
    PRIMARY KEY (algorithm, problem, run),
    FOREIGN KEY (algorithm, problem) REFERENCES cells ON DELETE CASCADE) WITHOUT ROWID;
CREATE TABLE arrays (
    algorithm INTEGER, problem INTEGER, run INTEGER, x BLOB NOT NULL, trace BLOB NOT NULL,
    PRIMARY KEY (algorithm, problem, run));
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {FORMAT_VERSION}
"""


class Database:
    """A study's file, or with no path a study in memory."""

    def __init__(self, path: str | os.PathLike[str] | None) -> None:
        if path is not None and not isinstance(path, str | os.PathLike):
            raise TypeError(f"The study's path must be text or a Path, not {path!r}")
        self.name = "the study" if path is None else os.fspath(path)
        self.path = None if path is None else Path(path).expanduser().resolve()
        self._memory = (
            _Memory(":memory:", isolation_level=None, check_same_thread=False) if path is None else None
        )

    @contextmanager
    def connect(self, *, create: bool = False) -> Iterator[sqlite3.Connection]:
        """A connection on which nothing is written yet. SQLite's errors leave it as plain ones."""
        connection = None
        try:
            connection = self._memory or self._open(create)
            connection.execute("PRAGMA foreign_keys = ON")
            yield connection
        except sqlite3.DatabaseError as error:
            raise self._explained(error) from error
        finally:
            if connection is not None and connection is not self._memory:
                connection.close()

    @contextmanager
    def read(self) -> Iterator[sqlite3.Connection]:
        """One consistent view of a study, even while another process adds to it."""
        with self.connect() as connection, transaction(connection, "DEFERRED"):
            if self.is_blank(connection):
                raise ValueError(f"{self.name} is empty: no study has been stored in it.")
            yield connection

    def is_blank(self, connection: sqlite3.Connection) -> bool:
        """Whether the file holds nothing yet. Anything but that or a study that we can read is refused."""
        application, version, tables = (
            connection.execute(query).fetchone()[0]
            for query in (
                "PRAGMA application_id",
                "PRAGMA user_version",
                "SELECT count(*) FROM sqlite_master",
            )
        )
        if not (application or version or tables):
            return True
        if application != APPLICATION_ID:
            raise ValueError(f"{self.name} is not a study file: it is some other SQLite database.")
        if version > FORMAT_VERSION:
            raise ValueError(
                f"{self.name} has the newer format {version}, and this release reads up to {FORMAT_VERSION}. "
                "Upgrade pymoo-bioinspired."
            )
        return False

    def _open(self, create: bool) -> sqlite3.Connection:
        assert self.path is not None
        if self.path.is_dir():
            raise IsADirectoryError(f"{self.name!r} is a folder, not a study file.")
        if self.path.exists():
            # SQLite would take a file of one byte for an empty one, and overwrite it.
            if not self.path.is_file() or 0 < self.path.stat().st_size < _SMALLEST_PAGE:
                raise ValueError(f"{self.name} is not a study file.")
        elif not create:
            raise FileNotFoundError(f"There is no study file {self.name}.")
        elif not self.path.parent.is_dir():
            raise FileNotFoundError(f"Cannot create {self.name}: its folder does not exist.")
        # A reader asks to write too, where it may: after a kill it has to roll the last transaction back.
        address = f"{self.path.as_uri()}?mode={'rwc' if create else 'rw'}"
        return sqlite3.connect(address, uri=True, timeout=WAIT_SECONDS, isolation_level=None)

    def _explained(self, error: sqlite3.DatabaseError) -> Exception:
        if "not a database" in str(error):
            return ValueError(f"{self.name} is not a study file.")
        if "FOREIGN KEY" in str(error):
            return ValueError(f"Another process has given a label of {self.name} other settings.")
        if isinstance(error, sqlite3.OperationalError) and not str(error).startswith("no such"):
            return OSError(f"Cannot use {self.name}: {error}.")
        return ValueError(f"{self.name} is damaged: {error}.")


class _Memory(sqlite3.Connection):
    """Closes itself with the last `Results` that reads from it."""

    def __del__(self) -> None:
        self.close()


@contextmanager
def transaction(connection: sqlite3.Connection, kind: str = "IMMEDIATE") -> Iterator[None]:
    """All or nothing. An IMMEDIATE one takes the lock first, so that two writers queue and never deadlock."""
    with connection:
        connection.execute(f"BEGIN {kind}")
        yield


def create_tables(connection: sqlite3.Connection, seed: int) -> None:
    """Make a blank file a study, inside the caller's transaction."""
    for statement in _SCHEMA.split(";"):
        connection.execute(statement)
    connection.execute("INSERT INTO study VALUES (?)", (seed,))
