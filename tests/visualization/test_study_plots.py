"""The plots of a study show its numbers, and users' labels as they were written."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pymoo_bioinspired.study import Study
from pymoo_bioinspired.visualization import plot_boxes, plot_ecdf, plot_ranks, plot_study_convergence
from pymoo_bioinspired.visualization.curves import groups
from tests.study.support import FAILS, scripted
from tests.visualization.support import rendered

pytestmark = pytest.mark.filterwarnings("ignore:.*runs failed")
PLOTS = (plot_study_convergence, plot_boxes, plot_ecdf, plot_ranks)


def test_convergence_is_the_median_best_error_between_its_quartiles():
    ax = rendered(plot_study_convergence(scripted({"A": [[[9, 5, 7], [8, 8, 2], [11, 3, 3]]]}, optimum=1)))
    assert ax.lines[0].get_xydata().tolist() == [[1, 8], [2, 4], [3, 2]]
    corners = set(map(tuple, ax.collections[0].get_paths()[0].vertices.tolist()))
    assert corners == {(1, 7.5), (1, 9), (2, 3), (2, 5.5), (3, 1.5), (3, 3)}


def test_lost_runs_count_against_the_median_and_are_named():
    ax = rendered(plot_study_convergence(scripted({"A": [[1, 2, 3, (0, 1), FAILS]]})))
    assert ax.lines[0].get_ydata().tolist() == [3]
    assert ax.get_legend().get_texts()[0].get_text() == "A\n(1 infeasible, 1 failed)"


def test_a_box_spans_the_quartiles():
    ax = rendered(plot_boxes(scripted({"A": [[1, 2, 4, 8, 16]]})))
    assert [list(line.get_xdata()) for line in ax.lines] == [[1, 16], [4, 4], [1, 2, 4, 8, 16]]
    assert set(ax.collections[0].get_paths()[0].vertices[:, 0]) == {2, 8}


def test_a_zero_is_drawn_at_a_floor_that_the_axis_names():
    ax = rendered(plot_boxes(scripted({"A": [[0, 1]]})))
    assert (ax.get_xscale(), list(ax.lines[0].get_xdata())) == ("log", [1e-8, 1])
    assert "floored at 1e-8" in ax.get_xlabel()


def test_an_axis_has_its_unit():
    results = Study(["FDO"], {"mine": "antenna"}, runs=2, termination=("n_eval", 60)).run()
    assert "(dB)" in plot_boxes(results).ax.get_xlabel()
    assert "(dB)" in plot_study_convergence(results).ax.get_ylabel()


def test_the_ecdf_counts_targets():
    # An error of 1 reaches 11 of the 51 targets, one of 1e-3 reaches 26, and a failed run none.
    ax = rendered(plot_ecdf(scripted({"A": [[[200, 1, 0], [100, 1, 1e-3], FAILS]]})))
    assert ax.lines[0].get_ydata() == pytest.approx(np.array([1, 22, 77]) / (3 * 51))
    assert ax.get_ylim()[1] > 77 / (3 * 51)


def test_a_bar_joins_the_algorithms_that_do_not_differ():
    rows = {"worst": [9] * 10, "best": [1] * 6 + [2] * 4, "second": [2] * 6 + [1] * 4}
    ax = rendered(plot_ranks(scripted({name: [[f] for f in row] for name, row in rows.items()})))
    assert [label.get_text() for label in ax.get_yticklabels()] == ["best", "second", "worst"]
    assert [line.get_xdata()[0] for line in ax.lines] == [1.4, 1.6, 3]
    assert [bar.get_segments()[0][:, 1].round().tolist() for bar in ax.collections] == [[0, 1]]


@given(st.sets(st.tuples(st.integers(0, 5), st.integers(0, 5))))
def test_groups_are_the_longest_stretches_without_a_difference(different):
    stretches = [
        (first, last)
        for first in range(6)
        for last in range(first + 1, 6)
        if not any(first <= a < b <= last for a, b in different)
    ]
    longest = [s for s in stretches if not any(t != s and t[0] <= s[0] and s[1] <= t[1] for t in stretches)]
    assert groups(6, lambda a, b: (a, b) in different) == longest


@pytest.mark.parametrize("plot", PLOTS)
def test_labels_stay_text(plot):
    results = scripted({r"$\x$": [[1, 2]], "_hidden": [[3, 4]]}, [r"$^$"])
    ax = rendered(plot(results))
    texts = ax.get_legend().get_texts() if ax.get_legend() else ax.get_yticklabels()
    assert [text.get_text() for text in texts] == [r"\$\x\$", "_hidden"]


@pytest.mark.parametrize("plot", PLOTS)
@pytest.mark.parametrize("runs", [[FAILS] * 2, [(1, 1)] * 2, [0, 0], [-3, 5]], ids=str)
def test_awkward_studies_are_drawn_within_finite_limits(plot, runs):
    ax = rendered(plot(scripted({"A": [runs]})))
    assert np.isfinite([*ax.get_xlim(), *ax.get_ylim()]).all()


def test_refusals():
    results = scripted({"A": [[1], [2]]}, optimum=None)
    with pytest.raises(ValueError, match="Name one of the study's problems: p1, p2"):
        plot_boxes(results)
    with pytest.raises(ValueError, match="known optimum"):
        plot_ecdf(results)
    with pytest.raises(TypeError, match="load_results"):
        plot_ranks("study.db")
