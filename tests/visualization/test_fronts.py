import numpy as np
import pytest
from matplotlib.figure import Figure
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.problems.functional import FunctionalProblem

from pymoo_bioinspired.visualization import plot_front
from tests.visualization.support import rendered


def test_two_objectives_are_points_under_the_users_names():
    result = minimize(get_problem("zdt1"), NSGA2(8), ("n_gen", 1), seed=1)
    plot = plot_front(
        result, names=["cost in $ or $", "mass"], chosen=result.F[1], true_front=[[0, 1], [1, 0]]
    )
    ax = rendered(plot)
    assert [line.get_xydata().tolist() for line in ax.lines] == [
        [[0, 1], [1, 0]],
        result.F.tolist(),
        [result.F[1].tolist()],
    ]
    assert (ax.get_xlabel(), ax.get_ylabel()) == (r"cost in \$ or \$", "mass")


def test_three_objectives_are_points_in_space():
    ax = rendered(plot_front([[1, 2, 3], [4, 5, 0]]))
    assert np.transpose(ax.lines[0].get_data_3d()).tolist() == [[1, 2, 3], [4, 5, 0]]


def test_more_objectives_share_the_scale_of_each_axis():
    ax = rendered(plot_front({"a": [[0, 10, 7, 1], [4, 30, 7, 0]], "_b": [[1, 20, 7, 2]], "c": None}))
    np.testing.assert_array_equal(ax.lines[1].get_ydata(), [0.25, 0.5, 0.5, 1, np.nan])
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["a", "_b", "c (no point)"]


def test_what_cannot_be_drawn_is_said():
    plot = plot_front([[0, 1], [np.nan, 0], [1, -np.inf]])
    assert "2 not finite" in plot.ax.get_title("left")
    never = FunctionalProblem(1, [sum, sum, sum], constr_ieq=[lambda x: 1], xl=0, xu=1)
    result = minimize(never, NSGA2(4), ("n_gen", 1), seed=1, return_least_infeasible=True)
    assert [text.get_text() for text in plot_front(result).ax.texts] == ["No feasible point"]


@pytest.mark.parametrize(
    ("front", "options", "cause"),
    [
        ([1.0, 2.0], {}, "rows of two or more"),
        ("front", {}, "rows of numbers"),
        ([[1, 2]], {"names": ["a"]}, "one name for each"),
        ([[1, 2]], {"chosen": [1, 2, 3]}, "same number of objectives"),
        ([[1, 2]], {"chosen": 0}, "chosen must be"),
        ([[1, 2]], {"ax": Figure().add_subplot(projection="3d")}, "three objectives"),
    ],
)
def test_refusals(front, options, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        plot_front(front, **options)
