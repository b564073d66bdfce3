"""The ladder's tables and its plot. `results[rung][optimiser]` maps (function, instance) to a `Run`."""

import numpy as np

from .runs import mean_score

# Okabe and Ito's colours, which stay apart for colour-blind readers.
_COLOURS = ("#D55E00", "#CC79A7", "#009E73", "#0072B2", "#56B4E9", "#000000", "#E69F00", "#777777")
_LINES = ("-", ":", "-.", "--")
_TITLES = {
    "few": "BBOB, few evaluations",
    "d5": "BBOB, 5 variables",
    "d10": "BBOB, 10 variables",
    "d20": "BBOB, 20 variables",
    "coarse": "values to six digits",
    "mixed": "discrete and real variables",
    "g-few": "constraints, few evaluations",
    "g": "constraints",
    "cec2013": "10 variables",
}


def markdown(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def score_table(results, names):
    """A row for each rung. A score from only some of the runs is marked, and set beside the others' there."""
    rows, notes = [], []
    for rung, by_name in results.items():
        rows.append([rung])
        for name in names:
            runs = by_name.get(name)
            rows[-1].append(f"{mean_score(runs.values()):.3f}" if runs else "")
            if runs and len(runs) < max(map(len, by_name.values())):
                rows[-1][-1] += f" ({len(notes) + 1})"
                notes.append(f"({len(notes) + 1}) {_subset_note(runs, by_name)}")
    return "\n\n".join([markdown(["Rung", *names], rows), *notes])


def _subset_note(cases, by_name):
    functions, instances = map(_listed, zip(*cases, strict=True))
    scores = [
        f"{name} {mean_score(runs[case] for case in cases):.3f}"
        for name, runs in by_name.items()
        if runs.keys() >= cases.keys()
    ]
    subset = f"functions {functions}; instances {instances}"
    return f"Only {len(cases)} runs: {subset}. On these: {', '.join(scores)}."


def _listed(numbers):
    first, last = min(numbers), max(numbers)
    if len(set(numbers)) == last - first + 1 > 2:
        return f"{first} to {last}"
    return ", ".join(map(str, sorted(set(numbers))))


def function_table(rung, by_name):
    """A row for each function of one rung."""
    rows = []
    for function in sorted({function for runs in by_name.values() for function, _ in runs}):
        groups = ([run for (f, _), run in runs.items() if f == function] for runs in by_name.values())
        rows.append([str(function), *(f"{mean_score(group):.2f}" if group else "" for group in groups)])
    return markdown([f"Function of {rung}", *by_name], rows)


def shares_reached(runs, evaluations_a_variable):
    """The share of all the runs' targets that is reached within each number of evaluations a variable."""
    hits = np.sort(np.concatenate([np.divide(run.hits, run.n_var) for run in runs]))
    return np.searchsorted(hits, evaluations_a_variable, side="right") / len(hits)


def plot(results, names, budgets, path):
    """Targets reached against evaluations, a panel a rung. An optimiser that ran only a part is left out."""
    from matplotlib.figure import Figure

    n_columns = min(3, len(results))
    n_rows = -(-len(results) // n_columns)
    figure = Figure(figsize=(3 * max(n_columns, 2), 2.3 * n_rows + 0.8), layout="constrained")
    lines = {}
    for place, (rung, by_name) in enumerate(results.items(), start=1):
        ax = figure.add_subplot(n_rows, n_columns, place)
        spent = np.geomspace(1, budgets[rung], 200)
        for name, runs in by_name.items():
            if len(runs) == max(map(len, by_name.values())):
                k = names.index(name)
                style = {"color": _COLOURS[k % 8], "linestyle": _LINES[k % 4], "linewidth": 1.3 if k else 2.2}
                (lines[name],) = ax.plot(spent, shares_reached(runs.values(), spent), **style)
        ax.set_title(f"{rung}: {_TITLES[rung]}", fontsize="medium")
        ax.set(xscale="log", xlim=(1, budgets[rung]), ylim=(0, 1))
        ax.xaxis.set_major_formatter("{x:,.0f}")
        ax.grid(color="0.9")
        ax.spines[["top", "right"]].set_visible(False)
    figure.supxlabel("Evaluations per variable", fontsize="medium")
    figure.supylabel("Share of targets reached", fontsize="medium")
    shown = [name for name in names if name in lines]
    figure.legend([lines[name] for name in shown], shown, loc="outside upper center", ncols=4, frameon=False)
    figure.savefig(path, dpi=110)
