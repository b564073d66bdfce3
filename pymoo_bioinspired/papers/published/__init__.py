"""The papers' figures, digit for digit as printed.

Each CSV file here is named after its paper, and each row gives the paper's table. A cell that is damaged or
out of its place in the text that we had is empty. Times that were printed in minutes are given in seconds.
"""

import csv
from dataclasses import dataclass
from decimal import Decimal
from importlib.resources import files

_KEYS = ("table", "problem", "algorithm")


@dataclass(frozen=True)
class Printed:
    """A number as printed, which stands for every value that rounds to it."""

    text: str

    @property
    def value(self) -> float:
        return float(self.text)

    @property
    def low(self) -> float:
        return float(Decimal(self.text) - self._half_unit())

    @property
    def high(self) -> float:
        return float(Decimal(self.text) + self._half_unit())

    @property
    def digits(self) -> int:
        return len(Decimal(self.text).as_tuple().digits)

    def _half_unit(self) -> Decimal:
        number = Decimal(self.text)
        # These tables print small numbers with an exponent, so a zero is no rounded number.
        return Decimal(5).scaleb(int(number.as_tuple().exponent) - 1) if number else Decimal(0)


Table = dict[tuple[str, str], dict[str, str]]


def read(name: str, *tables: int) -> Table:
    """The legible cells of one file, or of some of its tables, by problem and algorithm."""
    lines = files(__name__).joinpath(f"{name}.csv").read_text(encoding="utf-8").splitlines()
    return {
        (row["problem"], row["algorithm"]): {
            column: text for column, text in row.items() if text and column not in _KEYS
        }
        for row in csv.DictReader(lines)
        if not tables or int(row["table"]) in tables
    }
