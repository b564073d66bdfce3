"""Telling a spreadsheet's totals and averages from people."""

import re

import numpy as np

from ....arrays import Array

_TOTAL = r"(?:grand|sub|overall)?[ -]?totals?"
_STATISTIC = (
    r"sum|summary|mean|average|avg|median|count|maximum|minimum|std|st\.? ?dev|standard deviation"
    r"|overall|all|Σ|summe|gesamt(?:summe|ergebnis)?|ergebnis|mittelwert|durchschnitt|somme|moyenne"
    r"|totale|totaal|suma|promedio|итого|合计|合計|总计|総計"
)
# "Total" and "Average" also count beside other words, as in "Hall B Total"; "Sum" and "Mean" are surnames.
_LABEL = re.compile(
    rf"(?:{_STATISTIC})\W*(?:(?:of|all|speed|age|values?|sd|n ?=)\b.*)?"
    rf"|(?:.*\W)?(?:{_TOTAL}|average)(?:[\W_].*)?",
    re.IGNORECASE,
)
_EXTREMES = {"max": np.fmax, "min": np.fmin}
_LONGEST = 80


def label_of(cells: list[str]) -> str:
    """A row's first cell that is not empty."""
    return next(filter(None, cells))[:_LONGEST]


def is_summary(cells: list[str]) -> bool:
    """Whether a row is labelled as a total or a statistic. In a later cell, "total hip" is only a note."""
    return bool(_LABEL.fullmatch(label_of(cells))) or any(
        re.fullmatch(f"{_TOTAL}:?", cell, re.IGNORECASE) for cell in cells if "otal" in cell.lower()
    )


def ends_on_extreme(label: str, table: Array) -> bool:
    """Max and Min are names too, so such a last row must hold the extremes of the people above it."""
    extreme = _EXTREMES.get(label.lower().rstrip(":."))
    return extreme is not None and len(table) > 2 and _agrees(table[-1], extreme.reduce(table[:-1]))


def ends_on_sums(table: Array) -> bool:
    """Whether the last row holds the sums or the means of those above it, whatever its label."""
    people, last = table[:-1], table[-1]
    if len(people) < 2 or not np.ptp(people[:, :2], axis=0).any():
        return False
    sums, counts = np.nansum(people, axis=0), np.maximum((~np.isnan(people)).sum(axis=0), 1)
    return _agrees(last, sums) or _agrees(last, sums / counts)


def _agrees(row: Array, statistics: Array) -> bool:
    """To two decimals, as a spreadsheet shows them."""
    given = ~np.isnan(row)
    return bool(np.allclose(row[given], statistics[given], rtol=0, atol=0.00501))
