"""The rows of a crowd's file from its header on, whatever stands above it and separates its cells."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import product

from .headings import COLUMNS, column_of

_MAX_TITLE_ROWS = 100
_MAX_HEADER_LENGTH = 10_000
_MAX_WRAPPED_LINES = 20
_MAX_COLUMNS = 1000
_DELIMITERS = ",;\t| "

Row = tuple[int, list[str]]


def split_rows(text: str) -> tuple[Iterator[Row], str]:
    """The numbered rows, of which the first is the header, and the delimiter."""
    lines = text.split("\n", _MAX_TITLE_ROWS)
    n_titles, delimiter = _find_header(lines[:_MAX_TITLE_ROWS])
    # NumPy and gnuplot write the header as a comment.
    body = "\n".join(lines[n_titles:])
    return _rows(body.lstrip("# "), delimiter, first=n_titles + 1), delimiter


def _rows(text: str, delimiter: str, first: int) -> Iterator[Row]:
    """The rows that are not empty, each with its number and its trimmed cells."""
    # Spaces after a closing quotation mark are harmless, but strict reading would refuse them.
    padding = " " if delimiter == "\t" else " \t"
    if delimiter != " ":
        text = re.sub(f'"[{padding}]+(?=[{delimiter}\n]|$)', '"', text)
    # Without `strict`, a quotation mark that is never closed would swallow the people below it.
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    number = first - 1
    try:
        for number, row in enumerate(reader, start=first):
            cells = [cell.strip() for cell in row]
            if any(cells):
                yield number, cells
    except csv.Error as error:
        raise ValueError(f"row {number + 1} is not valid CSV; check its quotation marks ({error})") from None


def _find_header(lines: list[str]) -> tuple[int, str]:
    """The index of the line, and the delimiter, that give the most known headings."""
    rows = [_whole_row(lines[start:]) for start in range(len(lines))]
    candidates = product(range(len(lines)), _DELIMITERS)
    return max(candidates, key=lambda candidate: _likeness(rows[candidate[0]], candidate[1]))


def _whole_row(lines: list[str]) -> str:
    """The first line, joined to the next ones while a quoted heading is wrapped over them."""
    row = ""
    for line in lines[:_MAX_WRAPPED_LINES]:
        row += line[:_MAX_HEADER_LENGTH]
        if row.count('"') % 2 == 0:
            return row
    return lines[0]


def _likeness(line: str, delimiter: str) -> float:
    cells = next(csv.reader([line[:_MAX_HEADER_LENGTH]], delimiter=delimiter, skipinitialspace=True), [])
    names = {(column_of(cell) or (cell,))[0] for cell in cells[:_MAX_COLUMNS] if cell.strip("# ")}
    known = len(names.intersection(COLUMNS))
    # A title such as "x y and speed of the crowd" also splits at its spaces, so any other header beats it.
    return known / 10 if delimiter == " " and known < len(names) else known
