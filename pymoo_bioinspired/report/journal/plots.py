"""A journal's pictures: each evaluation's f, against its number or against one variable."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from pymoo.core.result import Result

from ...problems import Antenna, Evacuation, FMSound
from ...solving.journal.format import Contents
from ...visualization import Plot, plot_antenna, plot_evacuation, plot_fm, plot_front
from ...visualization.column import column_axes
from ...visualization.plot import finish
from ...visualization.style import (
    BLACK,
    BLUE,
    VERMILION,
    ValueScale,
    count_ticks,
    literal,
    note,
    power_ticks,
    side_legend,
)
from .history import History

# Of more evaluations than this, an even selection is drawn.
MOST_DRAWN = 5000

_WIDTH, _SMALL_WIDTH = 5.4, 4.0
_MOST_TICKS, _TICK_LETTERS = 9, 34
_APPLICATIONS: dict[type, Any] = {Antenna: plot_antenna, FMSound: plot_fm, Evacuation: plot_evacuation}
_FEASIBLE = {"marker": "o", "markersize": 3, "color": BLUE, "alpha": 0.55, "markeredgewidth": 0}
_INFEASIBLE = {
    "marker": "o",
    "markersize": 3,
    "color": "0.6",
    "markerfacecolor": "none",
    "markeredgewidth": 0.6,
}
_FAILED = {"marker": "x", "markersize": 4, "color": VERMILION, "markeredgewidth": 0.8, "clip_on": False}
_BEST = {"marker": "*", "markersize": 11, "color": BLACK, "markeredgecolor": "white", "markeredgewidth": 0.4}


def plot_outcome(contents: Contents, result: Result) -> Plot:
    """The front, an application's best design, or else the progress."""
    history = History(contents)
    if history.shape.objectives > 1:
        return plot_trade_off(history)
    for kind, plot in _APPLICATIONS.items():
        if isinstance(result.problem, kind):
            return plot(result.problem, result.X)
    return plot_progress(history, 0, 6.4)


def plot_trade_off(history: History) -> Plot:
    names = list(map(history.aim, range(history.shape.objectives)))
    return plot_front(history.F[history.is_best & history.feasible], names=names)


def plot_progress(history: History, objective: int, width: float = _WIDTH) -> Plot:
    ax, numbers = column_axes(width), np.array([row.number for row in history.rows])
    scale, marks = _evaluations(ax, history, objective, numbers)
    if history.feasible.any():
        line = ax.plot(numbers, scale(history.best_so_far(objective)), color=BLACK, drawstyle="steps-post")
        line[0].set_linewidth(1)
        marks["Best so far"] = line[0]
    ax.set(xlabel="Evaluation", xlim=(0, 1.03 * numbers.max(initial=1)))
    count_ticks(ax.xaxis)
    return _finished(ax, marks, f"Progress of {history.objectives[objective]}")


def plot_variable(history: History, objective: int, place: int) -> Plot:
    ax, variable = column_axes(_SMALL_WIDTH), history.variables[place]
    values = [point[place] for point in history.points]
    options = [False, True] if variable["kind"] == "switch" else variable.get("options")
    if options is None:
        positions = np.array(values, dtype=float)
    else:
        places = {option: level for level, option in enumerate(options)}
        scatter = np.arange(len(values)) * 0.618 % 1 - 0.5  # so that the points of one option do not coincide
        positions = np.array([places[value] for value in values]) + 0.4 * scatter * ~history.is_best
    marks = _evaluations(ax, history, objective, positions)[1]
    if options is not None:
        _option_ticks(ax, options)
    else:
        ax.update_datalim([(variable["low"], 1), (variable["high"], 1)], updatey=False)
        if variable["kind"] == "log":
            ax.set_xscale("log")
            power_ticks(ax.xaxis, np.log10(variable["high"]) - np.log10(variable["low"]))
        else:
            ax.xaxis.set_major_locator(MaxNLocator(5, integer=variable["kind"] == "integer"))
        ax.autoscale_view()
    ax.set_xlabel(literal(variable["name"], 50))
    return _finished(ax, marks, f"{history.objectives[objective]} against {variable['name']}")


def _evaluations(
    ax: Axes, history: History, objective: int, x: np.ndarray
) -> tuple[ValueScale, dict[str, Any]]:
    """Draw each evaluation at its x. A failed call has no value, and goes along the top."""
    f, has_limits = history.F[:, objective], bool(history.constraints or history.equalities)
    scale, marks = ValueScale.fitting(f, None), {}
    is_drawn = np.arange(len(x)) % -(-max(len(x), 1) // MOST_DRAWN) == 0
    best_style = _BEST if len(history.best) == 1 else _FEASIBLE | {"color": BLACK, "alpha": 1}
    kinds: list[tuple[str, np.ndarray, dict[str, Any]]] = [
        ("Infeasible", history.ok & ~history.feasible & is_drawn, _INFEASIBLE),
        ("Feasible" if has_limits else "Evaluation", history.feasible & is_drawn, _FEASIBLE),
        ("Failed", ~history.ok & is_drawn, _FAILED | {"transform": ax.get_xaxis_transform()}),
        ("Front" if history.has_front else "Best", history.is_best, best_style | {"zorder": 3}),
    ]
    for label, rows, style in kinds:
        if rows.any():
            y = np.ones(rows.sum()) if label == "Failed" else scale(f[rows])
            marks[label] = ax.plot(x[rows], y, linestyle="", rasterized=rows.sum() > 2000, **style)[0]
    scale.label(ax)
    ax.set_ylabel(history.aim(objective) + ", floored at 1e-8" * scale.floored)
    ax.margins(y=0.08)
    if not np.isfinite(f).any():
        note(ax, "No finite value")
    return scale, marks


def _option_ticks(ax: Axes, options: list[Any]) -> None:
    levels = range(0, len(options), -(-len(options) // _MOST_TICKS))
    labels = [literal(str(options[level]), 14) for level in levels]
    slant: dict[str, Any] = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"}
    is_crowded = len(labels) * (1 + max(map(len, labels))) > _TICK_LETTERS
    ax.set_xticks(levels, labels, **slant if is_crowded else {})
    ax.set_xlim(-0.5, len(options) - 0.5)


def _finished(ax: Axes, marks: dict[str, Any], title: str) -> Plot:
    if marks:
        side_legend(ax, list(marks.values()), list(marks))
    return finish(ax, title)
