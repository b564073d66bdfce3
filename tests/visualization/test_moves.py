import numpy as np
import pytest
from pymoo.optimize import minimize

from pymoo_bioinspired import IFDO
from pymoo_bioinspired.visualization import plot_moves
from tests.hybrid.support import Formula, rastrigin, solved, sphere


def test_each_move_has_its_improvements_and_its_totals():
    result = solved(Formula(lambda X: 1 + rastrigin(X), 4), 600)
    ax = plot_moves(result).ax
    labels = [text.get_text() for text in ax.get_legend().get_texts()]
    assert sorted(label.partition(":")[0] for label in labels) == sorted(result.moves)
    for label, line in zip(labels, ax.lines[1:], strict=True):
        move = label.partition(":")[0]
        assert f"{result.moves[move].evaluations} evaluation" in label
        assert line.get_xydata().tolist() == [[s.n_eval, s.f] for s in result.improvements if s.move == move]


def test_an_infeasible_run_shows_its_violation():
    ax = plot_moves(solved(Formula(sphere, 2, g=[lambda X: 2 + sphere(X)]), 200)).ax
    assert "violation" in ax.get_ylabel()
    assert ax.lines[0].get_ydata()[-1] == pytest.approx(2, abs=0.01)


def test_a_run_without_a_value_says_so():
    with pytest.warns(RuntimeWarning):
        result = solved(Formula(lambda X: np.full(len(X), np.nan), 2), 50)
    assert plot_moves(result).ax.texts[0].get_text() == "No finite value"


def test_another_algorithms_result_is_refused():
    with pytest.raises(TypeError, match="Hybrid"):
        plot_moves(minimize(Formula(sphere), IFDO(), ("n_eval", 30)))
