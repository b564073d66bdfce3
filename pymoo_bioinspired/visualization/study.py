"""Plots of a study's runs on one problem. An algorithm has the same colour in every plot of a study."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes

from ..core.checks import check_flag
from .curves import best_so_far, quartiles
from .plot import Plot, axes_for, finish
from .style import ValueScale, count_ticks, line_style, literal, note, side_legend

if TYPE_CHECKING:
    from ..study import Results

_GRID_POINTS = 200
_MAX_DOTS = 200


def plot_study_convergence(
    results: "Results", problem: str | None = None, *, log_evals: bool = False, ax: Axes | None = None
) -> Plot:
    """Each algorithm's median best value against evaluations, with a band between the quartiles.

    A run that failed, or has no feasible point yet, counts as worse than any value.

    Args:
        results: A study's results.
        problem: The problem's label. It can be left out if the study has only one.
        log_evals: Put the evaluations on a logarithmic axis.
        ax: The axes to draw on. The default is a new figure.
    """
    check_flag("log_evals", log_evals)
    results, problem = _on_one_problem(results, problem)
    ax = axes_for(ax, (7.2, 4.0))
    bands = [_band(results, algorithm, problem, log_evals) for algorithm in results.algorithms]
    values = np.concatenate([band.ravel() for _, band in bands])
    scale = ValueScale.fitting(values, results.plan["problems"][problem]["optimum"])
    lines = []
    for index, (grid, band) in enumerate(bands):
        style, (lower, median, upper) = line_style(index), scale(band)
        lines += ax.plot(grid, median, marker="o" if np.isfinite(median).sum() == 1 else "", **style)
        ax.fill_between(grid, lower, upper, color=style["color"], alpha=0.13, linewidth=0)
    scale.label(ax, "best", results.plan["problems"][problem]["name"])
    ax.set(xlabel="Evaluations", xscale="log" if log_evals else "linear")
    if not log_evals:
        ax.set_xlim(0, max(grid[-1] for grid, _ in bands))
        count_ticks(ax.xaxis)
    if not any(np.isfinite(median).any() for _, (_, median, _) in bands):
        note(ax, "No algorithm has a feasible median")
    side_legend(ax, lines, labels_with_losses(results))
    return finish(ax, f"{problem}: median and quartiles of {_runs_text(results)}")


def plot_boxes(results: "Results", problem: str | None = None, *, ax: Axes | None = None) -> Plot:
    """Box plots of the feasible runs' final values: median, quartiles, extremes, and each run.

    Args:
        results: A study's results.
        problem: The problem's label. It can be left out if the study has only one.
        ax: The axes to draw on. The default is a new figure.
    """
    results, problem = _on_one_problem(results, problem)
    labels = labels_with_losses(results)
    ax = axes_for(ax, rows_size(labels))
    feasible = results.runs[results.runs["status"] == "ok"]
    scale = ValueScale.fitting(feasible["f"].to_numpy(), results.plan["problems"][problem]["optimum"])
    scale.label(ax, "final", results.plan["problems"][problem]["name"], axis="x")
    for row, algorithm in enumerate(results.algorithms):
        values = feasible["f"][feasible["algorithm"] == algorithm].to_numpy()
        if len(values := values[np.isfinite(values)]):
            _box(ax, row, scale(values), scale(quartiles(values)))
    if feasible.empty:
        note(ax, "No feasible run", axis="x")
    label_rows(ax, labels)
    return finish(ax, f"{problem}: final values of {_runs_text(results)}")


def check_results(results: "Results") -> None:
    from ..study import Results

    if not isinstance(results, Results):
        raise TypeError(f"results must come from Study.run or load_results, not be {type(results).__name__}")


def labels_with_losses(results: "Results") -> list[str]:
    """Each algorithm's label, over the count of its runs that gave no feasible value."""
    counts = results.runs.groupby(["algorithm", "status"]).size()
    labels = []
    for algorithm in results.algorithms:
        lost = {status: counts.get((algorithm, status), 0) for status in ("infeasible", "failed")}
        stored = sum(lost.values()) + counts.get((algorithm, "ok"), 0)
        lost["missing"] = sum(results.plan["runs"][algorithm].values()) - stored
        remark = ", ".join(f"{count:,} {status}" for status, count in lost.items() if count)
        remark = remark if stored or remark else "not run"
        labels.append(literal(algorithm) + f"\n({remark})" * bool(remark))
    return labels


def rows_size(labels: list[str]) -> tuple[float, float]:
    """The size of a figure with one row for each label."""
    lines = 1 + max(label.count("\n") for label in labels)
    return 6.4, 1.2 + len(labels) * (0.2 + 0.17 * lines)


def label_rows(ax: Axes, labels: list[str]) -> None:
    ax.set_yticks(range(len(labels)), labels, fontsize="small")
    ax.set_ylim(len(labels) - 0.4, -0.6)
    ax.tick_params(axis="y", length=0)


def _on_one_problem(results: "Results", problem: str | None) -> tuple["Results", str]:
    check_results(results)
    if problem is None and len(results.problems) != 1:
        raise ValueError(f"Name one of the study's problems: {', '.join(results.problems)}.")
    problem = results.problems[0] if problem is None else problem
    if not isinstance(problem, str):
        raise TypeError(f"problem must be one problem's label, not {problem!r:.80}")
    return results.select(problems=[problem]), problem


def _band(results: "Results", algorithm: str, problem: str, log: bool) -> tuple[np.ndarray, np.ndarray]:
    """Counts of evaluations up to the algorithm's longest run, and the three quartiles at each."""
    traces = results.traces(algorithm, problem)
    if traces.empty:
        return np.ones(1), np.full((3, 1), np.nan)
    end = traces["n_eval"].max()
    # On a linear axis the first few evaluations take no width, but would set the range of the values.
    steps = np.geomspace(1, end, _GRID_POINTS) if log else np.linspace(end / _GRID_POINTS, end, _GRID_POINTS)
    grid = np.unique(steps.round().clip(1))
    n_runs = int((results.runs["algorithm"] == algorithm).sum())
    return grid, quartiles(best_so_far(traces, grid, n_runs))


def _box(ax: Axes, row: int, values: np.ndarray, box: np.ndarray) -> None:
    colour, (lower, median, upper) = line_style(row)["color"], box
    ax.plot([values.min(), values.max()], [row, row], color=colour, linewidth=1, marker="|")
    ax.fill_between([lower, upper], row - 0.3, row + 0.3, facecolor=(colour, 0.2), edgecolor=colour)
    ax.plot([median, median], [row - 0.3, row + 0.3], color=colour, linewidth=2.5, solid_capstyle="butt")
    if len(values) <= _MAX_DOTS:
        spread = np.linspace(-0.2, 0.2, len(values) + 2)[1:-1]
        ax.plot(values, row + spread, ".", color=colour, markersize=3.5)


def _runs_text(results: "Results") -> str:
    counts = results.runs["algorithm"].value_counts()
    least, most = (counts.min(), counts.max()) if len(counts) else (0, 0)
    return f"{least:,} to " * bool(least < most) + f"{most:,} run" + "s" * bool(most != 1)
