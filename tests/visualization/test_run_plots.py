import gc

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

from pymoo_bioinspired import get_problem
from pymoo_bioinspired.visualization import (
    Recorder,
    plot_antenna,
    plot_average_fitness,
    plot_convergence,
    plot_evacuation,
    plot_fm,
    plot_run,
    plot_search_history,
    plot_trajectory,
)
from tests.visualization.support import Function, recorded, rendered, sphere

VIEWS = [plot_search_history, plot_trajectory, plot_average_fitness, plot_convergence]


@pytest.fixture(scope="module")
def run():
    return recorded(Function(lambda x: sphere(x) - 7), save_history=True)


def test_the_curves_are_the_runs_values(run):
    history = run[0].history
    expected = {
        plot_trajectory: [(n, step.pop[0].X[0]) for n, step in enumerate(history, 1)],
        plot_average_fitness: [(n, step.pop.get("F").mean()) for n, step in enumerate(history, 1)],
        plot_convergence: [(step.evaluator.n_eval, step.opt[0].f) for step in history],
    }
    for view, points in expected.items():
        np.testing.assert_allclose(view(*run).ax.lines[0].get_xydata(), points)


def test_search_history_shows_every_member_and_the_best(run):
    result, _ = run
    *_, dots, star = plot_search_history(*run).ax.collections
    np.testing.assert_array_equal(dots.get_offsets(), np.vstack([s.pop.get("X") for s in result.history]))
    np.testing.assert_array_equal(dots.get_array(), np.repeat(range(1, 11), 8))
    np.testing.assert_array_equal(star.get_offsets(), [result.X])


def test_the_landscape_is_the_slice_through_the_best_point_at_the_stated_cost():
    problem = Function(lambda x: x[:, 0] + 10 * x[:, 1] + 100 * x[:, 2], n_var=3)
    result, recorder = recorded(problem, recorder=Recorder(variables=(2, 0)))
    before = problem.calls
    plot_search_history(result, recorder, resolution=0)
    assert problem.calls == before
    ground = plot_search_history(result, recorder, resolution=7).ax.collections[0]
    assert problem.calls == before + 49
    assert ground.levels[[0, -1]] == pytest.approx(10 * result.X[1] + np.array([-505, 505]))
    assert ground.get_paths()[0].vertices[:, 0].max() < -3  # the lowest shade lies where x₃ is least


def test_a_known_optimum_gives_floored_errors_on_a_log_axis():
    result, recorder = recorded(get_problem("evacuation"), n_gen=150)
    ax = rendered(plot_convergence(result, recorder))
    errors = ax.lines[0].get_ydata()
    assert errors[0] == recorder.best_f[0] - result.problem.pareto_front()[0, 0]
    assert (ax.get_yscale(), errors[-1]) == ("log", 1e-8)
    assert ax.get_ylabel() == "Best error f − f* (s), floored at 1e-8"


def test_a_wrong_optimum_is_not_hidden_by_the_floor():
    problem = Function(sphere)
    problem._calc_pareto_front = lambda: np.array([[3.0]])
    result, recorder = recorded(problem)
    assert plot_convergence(result, recorder).ax.lines[0].get_ydata()[-1] == result.F[0] < 3


def test_infeasible_values_are_not_drawn_as_progress():
    result, recorder = recorded(Function(sphere, lambda x: sphere(x - 3) - 0.05), n_gen=60)
    drawn = plot_convergence(result, recorder).ax.lines[0].get_ydata()
    assert np.isnan(drawn[0]) and drawn[-1] == result.F[0]
    ax = plot_run(*recorded(Function(sphere, lambda x: sphere(x) + 1))).ax
    assert ax.get_ylabel() == "Least constraint violation"
    assert 1 <= ax.lines[0].get_ydata()[-1] < 2


@pytest.mark.filterwarnings("error", "ignore::DeprecationWarning", "ignore:the objective returned only NaN")
@pytest.mark.parametrize(
    "problem",
    [
        Function(lambda x: 0 * sphere(x)),
        Function(lambda x: np.nan * sphere(x)),
        Function(lambda x: np.where(x[:, 0] > 0, np.inf, 1e300 * x[:, 1])),
        Function(sphere, lambda x: 1 + sphere(x), n_var=1),
    ],
    ids=["zero", "nan", "huge", "one variable, infeasible"],
)
def test_awkward_runs_are_drawn_without_a_warning(problem):
    run = recorded(problem, n_gen=3)
    for view in VIEWS:
        assert np.isfinite(rendered(view(*run)).get_ylim()).all()


@pytest.mark.parametrize(
    ("name", "title"),
    [("antenna", "Antenna"), ("fm", "FM sound"), ("evacuation", "Evacuation"), ("tf1", "FDO on tf1: conv")],
)
def test_plot_run_picks_the_plot_and_leaves_matplotlib_as_it_was(name, title, tmp_path):
    pyplot.get_backend()
    settings, figures = dict(matplotlib.rcParams), pyplot.get_fignums()
    plot = plot_run(*recorded(get_problem(name))).save(tmp_path / "plot.png", dpi=40).show()
    assert plot.ax.get_title("left").startswith(title)
    assert pyplot.imread(tmp_path / "plot.png").std() > 0.05
    assert (dict(matplotlib.rcParams), pyplot.get_fignums()) == (settings, figures)


def test_given_axes_are_drawn_on_saved_and_left_open(run, tmp_path):
    figure, axes = pyplot.subplots(1, 2)
    plot_convergence(*run, ax=axes[1]).save(tmp_path / "both.svg")
    gc.collect()
    assert (len(axes[0].lines), len(axes[1].lines)) == (0, 1)
    assert "convergence" in (tmp_path / "both.svg").read_text(encoding="utf-8")
    assert pyplot.fignum_exists(figure.number)
    pyplot.close(figure)


def test_show_hands_the_figure_itself_to_pyplot(run, monkeypatch):
    shown = []
    monkeypatch.setattr(pyplot, "get_backend", lambda: "qtagg")
    monkeypatch.setattr(pyplot, "show", lambda: shown.append(pyplot.gcf()))
    plot = plot_convergence(*run)
    assert plot._repr_png_().startswith(b"\x89PNG")
    plot.show()
    pyplot.close(plot.fig)
    assert shown == [plot.fig]


@pytest.mark.parametrize("make_axes", [lambda: None, lambda: Figure().add_axes((0.1, 0.4, 0.8, 0.5))])
def test_antenna_pattern_and_layout(make_axes):
    plot = plot_antenna(get_problem("antenna"), [1.75, 0.25, 0.75, 1.25], ax=make_axes())
    angles, level = plot.ax.lines[0].get_data()
    positions = np.arange(-2.25, 2.3, 0.5)
    factor = np.abs(np.exp(2j * np.pi * np.outer(np.cos(np.radians(angles)), positions)).mean(axis=1))
    np.testing.assert_allclose(10 ** (level / 20), factor, atol=1e-12)
    np.testing.assert_allclose(10 ** (plot.ax.lines[1].get_ydata() / 20), factor, atol=1e-12)
    assert plot.ax.get_title("left").endswith("−12.97 dB")  # ten evenly spaced elements
    strip = (plot.ax.child_axes or plot.fig.axes)[-1]
    np.testing.assert_allclose(strip.lines[-1].get_xdata(), positions)


def test_a_layout_that_breaks_the_spacing_says_so():
    assert "too close" in plot_antenna(get_problem("antenna"), [1, 1, 1.5, 2]).ax.get_title("left")


def test_fm_wave_against_its_target():
    target, found = plot_fm(get_problem("fm", target=[2, 1, 0, 0, 0, 0]), [1, 3, 0, 0, 0, 0]).ax.lines
    phase = np.arange(101) * 2 * np.pi / 100
    np.testing.assert_allclose(target.get_ydata(), 2 * np.sin(phase), atol=1e-12)
    np.testing.assert_allclose(found.get_ydata(), np.sin(3 * phase), atol=1e-12)


def test_room_with_crowd_and_doors():
    problem = get_problem("evacuation", n_doors=2, positions=[(3, 4), (18, 5)], speeds=[2, 1])
    ax = plot_evacuation(problem, [0, 25]).ax
    crowd, doors = ax.collections
    assert crowd.get_offsets().tolist() == [[3, 4], [18, 5]]
    assert crowd.get_array().tolist() == [2.5, 2.0]
    assert doors.get_offsets().tolist() == [[0, 0], [20, 5]]
    assert "2.25 s" in ax.get_title("left")


def test_refusals(run):
    with pytest.raises(ValueError, match="recorder is empty"):
        plot_convergence(run[0], Recorder())
    with pytest.raises(TypeError, match="what minimize returned"):
        plot_convergence(run[1], run[0])
    with pytest.raises(TypeError, match="one matplotlib Axes"):
        plot_convergence(*run, ax=Figure().subplots(2))
    with pytest.raises(ValueError, match="resolution"):
        plot_search_history(*run, resolution=5000)
    with pytest.raises(TypeError, match="Antenna"):
        plot_antenna(get_problem("fm"), [0] * 6)
