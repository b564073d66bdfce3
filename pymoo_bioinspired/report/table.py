"""A table of text, and its forms in Markdown, LaTeX and CSV. In each of them a user's text stays text."""

import csv
import io
import math
import re
from collections.abc import Collection, Iterable, Sequence
from numbers import Integral, Real

from .latex import latex_table

_MISSING = "–"
_MARKDOWN_MARKS = re.compile(r"[\\`*\[\]|{}#]|(?<![^\W_])_|_(?![^\W_])")
# Not every dialect of Markdown takes a backslash before these.
_MARKDOWN_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "$": "&#36;", "~": "&#126;"})


class Table:
    """Rows of text and numbers under a header, to be written in any format.

    Args:
        title: The table's name.
        header: The name of each column.
        rows: The cells. Numbers are shown to four significant digits, and None or NaN as a dash.
        note: How to read the table.
        bold: The (row, column) of each cell to mark, counted from 0.
        text_columns: How many leading columns are aligned left; the others are aligned right.
    """

    def __init__(
        self,
        title: str,
        header: Sequence[str],
        rows: Iterable[Sequence[object]],
        *,
        note: str = "",
        bold: Collection[tuple[int, int]] = (),
        text_columns: int = 1,
    ) -> None:
        self.title, self.note = _one_line(title), _one_line(note)
        self.header = [_one_line(name) for name in header]
        self._values = [list(row) for row in rows]
        for index, row in enumerate(self._values):
            if len(row) != len(self.header):
                raise ValueError(f"row {index} has {len(row)} cells, but the header has {len(self.header)}")
        self.rows = [[cell_text(value) for value in row] for row in self._values]
        self.bold = frozenset(bold)
        self.text_columns = min(text_columns, len(self.header))

    def to_markdown(self) -> str:
        """The table alone, without its title, and then its note."""
        rule = ["---"] * self.text_columns + ["--:"] * (len(self.header) - self.text_columns)
        lines = [[markdown_text(name) for name in self.header], rule]
        for index, row in enumerate(self.rows):
            cells = enumerate(map(markdown_text, row))
            lines.append([f"**{text}**" if (index, column) in self.bold else text for column, text in cells])
        table = "".join(f"| {' | '.join(line)} |\n" for line in lines)
        return table + (f"\n{markdown_text(self.note)}\n" if self.note else "")

    def to_latex(self) -> str:
        """A `longtable` with its caption, for the packages booktabs and longtable.

        Long text is wrapped, and a table too wide for an ordinary page goes on in further ones.
        """
        return latex_table(self)

    def to_csv(self) -> str:
        """The header and the rows, numbers in full. Text that a spreadsheet would run gets a leading '."""
        out = io.StringIO()
        rows: list[Sequence[object]] = [self.header, *self._values]
        csv.writer(out, lineterminator="\n").writerows(map(_csv_cell, row) for row in rows)
        return out.getvalue()


def cell_text(value: object, digits: int = 4) -> str:
    """A value as a table shows it."""
    if isinstance(value, Integral) and not isinstance(value, bool):
        return f"{int(value):,}".replace("-", "−")
    if value is None or (isinstance(value, Real) and math.isnan(value)):
        return _MISSING
    if isinstance(value, Real) and not isinstance(value, bool):
        text = f"{float(value):#.{digits}g}".replace(".e", "e").rstrip(".") if value else "0"
        return re.sub("^-", "−", text)
    return _one_line(value)


def markdown_text(text: str) -> str:
    return _MARKDOWN_MARKS.sub(r"\\\g<0>", text).translate(_MARKDOWN_ENTITIES)


def _csv_cell(value: object) -> object:
    if value is None or isinstance(value, Real):
        return "" if value != value else value
    text = _one_line(value)
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _one_line(value: object) -> str:
    text = str(value)
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)
