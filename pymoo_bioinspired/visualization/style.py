"""Colours, labels and scales that all plots share. Nothing here touches matplotlib's global settings."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

# Okabe and Ito's palette for colour-blind readers, without the yellow, which fades on white.
BLUE, VERMILION, BLACK = "#0072B2", "#D55E00", "#000000"
COLOURS = (BLUE, VERMILION, "#009E73", BLACK, "#E69F00", "#CC79A7", "#56B4E9")
_DASHES = ("-", (0, (5, 2)), (0, (6, 1.5, 1, 1.5)), (0, (1, 1.2)), (0, (10, 2)))

# The unit of the objective, by the problem's name.
UNITS = {"antenna": "dB", "evacuation": "s"}
ERROR_FLOOR = 1e-8
# matplotlib's margins and ticks overflow well before the largest float.
LARGEST_DRAWN = 1e150
_LEGEND_ROWS = 14


def line_style(index: int) -> dict[str, Any]:
    """The colour and dashes of a series. The dashes tell series apart in grey; 35 pairs are distinct."""
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": _DASHES[index % len(_DASHES)]}


def literal(text: str, width: int = 28) -> str:
    """A user's text, wrapped, in a form that matplotlib does not read as a formula."""
    printable = "".join(character if character.isprintable() else " " for character in text)
    lines = textwrap.wrap(printable, width)
    if len(lines) > 3:  # labels with options differ at their ends
        lines = [lines[0], lines[1][:-1] + "…", printable[-width:]]
    return "\n".join(lines).replace("$", r"\$")


def side_legend(ax: Axes, handles: Sequence[Artist], labels: Sequence[str]) -> None:
    """A legend to the right of the axes, where it hides no curve."""
    legend = ax.legend(
        handles,
        ["x"] * len(labels),  # matplotlib would drop a label that starts with an underscore
        loc="upper left",
        bbox_to_anchor=(1.01, 1.0),
        borderaxespad=0,
        frameon=False,
        fontsize="small",
        handlelength=3,
        ncols=1 + (len(labels) - 1) // _LEGEND_ROWS,
    )
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set_text(label)


def count_ticks(axis: Axis) -> None:
    """Whole numbers with thousands separators."""
    axis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 2.5, 5, 10], min_n_ticks=1))
    axis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))


def note(ax: Axes, text: str, *, axis: str = "y") -> None:
    """Say why the axes are empty."""
    ax.text(0.5, 0.5, text, transform=ax.transAxes, ha="center", va="center", color="0.3")
    ax.set(**{f"{axis}ticks": []})


@dataclass(frozen=True)
class ValueScale:
    """How objective values are shown: as errors where the optimum is known, and in logs where that helps."""

    optimum: float | None
    log: bool
    floored: bool

    @classmethod
    def fitting(cls, values: np.ndarray, optimum: float | None) -> "ValueScale":
        finite = values[np.isfinite(values)].clip(-LARGEST_DRAWN, LARGEST_DRAWN)
        if not len(finite):
            return cls(None, False, False)
        # A value clearly below the stated optimum shows it to be wrong; the floor must not hide that.
        if optimum is not None and finite.min() >= optimum - 1e-6 * max(1.0, abs(optimum)):
            errors = np.maximum(finite - optimum, ERROR_FLOOR)
            floored = bool(errors.min() == ERROR_FLOOR)
            return cls(optimum, floored or bool(errors.max() > 20 * errors.min()), floored)
        positive = finite[finite > 0]
        # Exact zeros after a fall of many decades are a solved problem, and are drawn at the floor.
        if finite.min() == 0 and len(positive) and positive.max() > max(1e6 * positive.min(), 1e-4):
            return cls(None, True, True)
        return cls(None, bool(finite.min() > 0 and finite.max() > 20 * finite.min()), False)

    def __call__(self, values: np.ndarray) -> np.ndarray:
        """The values to draw; NaN leaves a gap."""
        shown = np.where(np.isfinite(values), values.clip(-LARGEST_DRAWN, LARGEST_DRAWN), np.nan)
        if self.optimum is not None:
            shown -= self.optimum
        return np.maximum(shown, ERROR_FLOOR if self.floored else 1 / LARGEST_DRAWN) if self.log else shown

    def label(self, ax: Axes, kind: str = "", problem: str = "", *, axis: str = "y") -> None:
        """Set the scale of one axis, and name it."""
        unit = UNITS.get(problem, "")
        quantity = "objective value f" if self.optimum is None else "error f − f*"
        text = f"{kind} {quantity}".strip()
        text = text[0].upper() + text[1:] + f" ({unit})" * bool(unit) + ", floored at 1e-8" * self.floored
        ax.set(**{f"{axis}label": text, f"{axis}scale": "log" if self.log else "linear"})
        if not self.log:
            ax.ticklabel_format(axis=axis, useOffset=False)  # type: ignore[arg-type]
            ax.locator_params(axis=axis, nbins=5)  # type: ignore[arg-type]
