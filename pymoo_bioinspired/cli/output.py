"""Printing. Results go to standard output and all else to standard error; users' text is never markup."""

import json
import math
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from numbers import Integral, Real
from typing import Any, TextIO

import numpy as np

_LOSSES = ("infeasible", "failed", "missing")
_UNLIMITED = 100_000


def say(text: str = "") -> None:
    """A line of the result."""
    print(printable(text, sys.stdout))


def note(text: str) -> None:
    """A line that is no part of the result."""
    print(printable(text, sys.stderr), file=sys.stderr)


def print_json(data: Any) -> None:
    """Strict JSON: NaN and infinities become null, and a DataFrame a list of rows."""
    print(json.dumps(_plain(data), indent=2, allow_nan=False))


def print_table(columns: Sequence[str], rows: Iterable[Sequence[Any]], *, title: str = "") -> None:
    """A table with its numbers aligned on the right. No cell is ever cut to fit the terminal."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    rows = list(rows)
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for index, name in enumerate(columns):
        is_numeric = any(isinstance(row[index], Real) for row in rows)
        table.add_column(Text(printable(name, sys.stdout)), justify="right" if is_numeric else "left")
    for row in rows:
        table.add_row(*(Text(printable(cell_text(value), sys.stdout)) for value in row))
    console = Console(width=_UNLIMITED)
    with console.capture() as captured:
        console.print(table)
    if title:
        say(title)
    print(*(line.rstrip() for line in captured.get().splitlines()), "", sep="\n")


def print_frame(frame: Any, *, title: str = "") -> None:
    """A DataFrame as a table, without those columns of lost runs that hold only zeros."""
    shown = [name for name in frame if not str(name).endswith(_LOSSES) or frame[name].any()]
    print_table([str(name) for name in shown], frame[shown].itertuples(index=False), title=title)


def cell_text(value: Any) -> str:
    """A value as a table shows it: six significant digits, and a dash for none."""
    if value is None or value != value:
        return "-"
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, Integral):
        return str(value)
    return f"{value:.6g}" if isinstance(value, Real) else str(value)


@contextmanager
def results_only() -> Iterator[None]:
    """Meanwhile, what a user's code, its workers or its child programs print goes to standard error."""
    sys.stdout.flush()
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        os.dup2(saved, 1)
        os.close(saved)


def _plain(value: Any) -> Any:
    if hasattr(value, "to_dict"):
        value = value.to_dict("records")
    elif isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def printable(text: str, stream: TextIO) -> str:
    """The text without control codes, and within what the stream can encode."""
    text = "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)
    encoding = getattr(stream, "encoding", None) or "utf-8"
    return text.encode(encoding, errors="backslashreplace").decode(encoding)
