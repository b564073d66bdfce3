"""Reading a crowd from a CSV file with the columns x, y, and speed or age."""

import csv
import io
import math
import re
from collections.abc import Iterator
from itertools import product
from pathlib import Path

import numpy as np

from ...text import NUMBER, read_text
from .crowd import AGE_RANGE, MAX_PEOPLE, SPEED_RANGE, Crowd, check_inside, check_range, fuzzy_speeds

_MAX_MEGABYTES = 32
_MAX_TITLE_ROWS = 100
_MAX_HEADER_LENGTH = 10_000
_DELIMITERS = ",;\t| "
# The units that a heading may carry in brackets, the usual spelling first.
_METRES = ("m", "metres", "meters")
_UNITS = {
    "x": _METRES,
    "y": _METRES,
    "speed": ("m/s", "mps"),
    "age": ("years", "year", "y", "yr", "yrs"),
}
_WORDS = {
    "sex": dict.fromkeys(("f", "female", "w", "woman"), 0.0) | dict.fromkeys(("m", "male", "man"), 1.0),
    "impaired": dict.fromkeys(("no", "n", "false", "0"), 0.0) | dict.fromkeys(("yes", "y", "true", "1"), 1.0),
}
_TOTALS = ("total", "totals", "sum", "mean", "average")
_COLUMNS = (*_UNITS, *_WORDS)
_NEEDED = (("x",), ("y",), ("speed", "age"))

Row = tuple[int, list[str]]


def read_crowd(path: Path, room: tuple[float, float]) -> Crowd:
    """The checked crowd of a file. Errors name the row as an editor or a spreadsheet numbers it."""
    text = read_text(path, _MAX_MEGABYTES)
    try:
        numbers, table = _parse(text)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None

    def where(person: int) -> str:
        return f"{path}: row {numbers[person]}"

    x, y, speeds, ages, male, impaired = np.array(table).T
    positions = np.column_stack((x, y))
    check_inside(positions, room, where)
    check_range("speed", speeds, SPEED_RANGE, where)
    check_range("age", ages, AGE_RANGE, where)
    by_age = fuzzy_speeds(ages, male=np.nan_to_num(male, nan=0.5), impaired=np.nan_to_num(impaired))
    return Crowd(positions, np.where(np.isnan(speeds), by_age, speeds))


def _parse(text: str) -> tuple[list[int], list[list[float]]]:
    """Each person's row number, and their values in the order of _COLUMNS."""
    if not text.strip():
        raise ValueError("it is empty")
    lines = text.split("\n", _MAX_TITLE_ROWS)
    n_titles, delimiter = _find_header(lines[:_MAX_TITLE_ROWS])
    # NumPy and gnuplot write the header as a comment.
    rows = _rows("\n".join(lines[n_titles:]).lstrip("# "), delimiter, first=n_titles + 1)
    _, header = next(rows, (0, [""]))
    columns = _columns(header)
    numbers: list[int] = []
    table: list[list[float]] = []
    for number, cells in rows:
        if cells == header or _is_remark(cells):
            continue
        if len(table) == MAX_PEOPLE:
            raise ValueError(f"it holds more than the limit of {MAX_PEOPLE:,} people")
        if any(cells[len(header) :]):
            hint = " With decimal commas, separate the cells by semicolons." if delimiter == "," else ""
            raise ValueError(f"row {number} has more cells than the header's {len(header)}.{hint}")
        numbers.append(number)
        table.append(_person(number, {name: cells[i] for name, i in columns.items() if i < len(cells)}))
    if not table:
        raise ValueError("it has a header but no people")
    return numbers, table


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
    candidates = product(range(len(lines)), _DELIMITERS)
    return max(candidates, key=lambda candidate: _likeness(lines[candidate[0]], candidate[1]))


def _likeness(line: str, delimiter: str) -> float:
    cells = next(csv.reader([line[:_MAX_HEADER_LENGTH]], delimiter=delimiter, skipinitialspace=True), [])
    names = {_heading(cell)[0] for cell in cells} - {""}
    known = len(names.intersection(_COLUMNS))
    # A title such as "x y and speed of the crowd" also splits at its spaces, so any other header beats it.
    return known / 10 if delimiter == " " and known < len(names) else known


def _heading(cell: str) -> tuple[str, str]:
    """The name and the unit in a heading such as "Speed (m/s)" or "x_m"."""
    name, _, unit = cell.lower().replace("[", "(").partition("(")
    name = name.strip().lstrip("# ")
    stem, _, suffix = name.partition("_")
    if suffix in _UNITS.get(stem, ()):
        return stem, suffix
    return "sex" if name == "gender" else name, unit.strip(" )]")


def _columns(header: list[str]) -> dict[str, int]:
    """Where each known column stands."""
    columns: dict[str, int] = {}
    for index, cell in enumerate(header):
        name, unit = _heading(cell)
        if name in columns:
            raise ValueError(f"the column {name!r} appears twice")
        if unit and name in _UNITS and unit not in _UNITS[name]:
            raise ValueError(f"the column {cell!r} must be in {_UNITS[name][0]}")
        if name in _COLUMNS:
            columns[name] = index
    for choices in _NEEDED:
        if not any(name in columns for name in choices):
            raise ValueError(
                f"the column {' or '.join(map(repr, choices))} is missing. The header must name x, y, and "
                f"speed or age, but reads: {', '.join(header)[:120]}"
            )
    return columns


def _is_remark(cells: list[str]) -> bool:
    """A comment or a spreadsheet's total. "#7" or "#DIV/0!" before numbers starts a person, not a comment."""
    if cells[0].startswith("#"):
        return not any(NUMBER.fullmatch(cell.replace(",", ".")) for cell in cells[1:])
    return cells[0].lower().rstrip(":") in _TOTALS


def _person(number: int, cells: dict[str, str]) -> list[float]:
    for choices in _NEEDED:
        if not any(cells.get(name) for name in choices):
            raise ValueError(f"row {number} has no {' or '.join(choices)}")
    return [_value(number, name, cells.get(name, "")) for name in _COLUMNS]


def _value(number: int, name: str, cell: str) -> float:
    """A cell's number; NaN if it is empty."""
    if not cell:
        return math.nan
    if name in _WORDS:
        if cell.lower() not in _WORDS[name]:
            raise ValueError(
                f"row {number}: {name} must be one of {', '.join(_WORDS[name])}, not {cell[:30]!r}"
            )
        return _WORDS[name][cell.lower()]
    # No valid value reaches 1000, so a comma is never a thousands separator.
    digits = cell.replace(",", ".")
    if not NUMBER.fullmatch(digits):
        raise ValueError(f"row {number}: {name} must be a number, not {cell[:30]!r}")
    return float(digits)
