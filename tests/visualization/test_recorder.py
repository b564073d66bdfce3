import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.soo.nonconvex.cmaes import CMAES
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.algorithms.soo.nonconvex.nelder import NelderMead
from pymoo.algorithms.soo.nonconvex.pattern import PatternSearch
from pymoo.algorithms.soo.nonconvex.pso import PSO
from pymoo.core.callback import CallbackCollection
from pymoo.core.problem import ElementwiseProblem
from pymoo.core.variable import Choice, Integer, Real
from pymoo.optimize import minimize

from pymoo_bioinspired import FDO, IAOA, IBWO, get_problem
from pymoo_bioinspired.variables import LogReal
from pymoo_bioinspired.visualization import Recorder, plot_search_history, plot_trajectory
from tests.visualization.support import Function, recorded, rendered, sphere


@pytest.mark.parametrize("kind", [FDO, IAOA, IBWO, GA, DE, PSO, NelderMead, PatternSearch])
def test_records_agree_with_pymoos_history(kind):
    recorder = Recorder(variables=(2, 0), max_members=1000)
    result, _ = recorded(Function(sphere, n_var=3), kind(), 4, recorder, save_history=True)
    history = result.history
    assert recorder.generations.tolist() == [1, 2, 3, 4]
    assert recorder.n_eval.tolist() == [step.evaluator.n_eval for step in history]
    assert recorder.best_f.tolist() == np.minimum.accumulate([step.opt[0].f for step in history]).tolist()
    assert recorder.mean_f == pytest.approx([step.pop.get("F").mean() for step in history])
    for places, step in zip(recorder.positions, history, strict=True):
        np.testing.assert_array_equal(places, step.pop.get("X")[:, [2, 0]])


@pytest.mark.parametrize("kind", [FDO, CMAES])
def test_recording_leaves_the_run_unchanged(kind):
    result, recorder = recorded(Function(sphere), kind())
    plain = minimize(Function(sphere), kind(), ("n_gen", 10), seed=1)
    assert result.F[0] == plain.F[0] == recorder.best_f[-1]


@given(n_gen=st.integers(1, 70), limit=st.integers(4, 12))
def test_thinning_keeps_both_ends_and_an_even_spread(n_gen, limit):
    _, recorder = recorded(Function(sphere), n_gen=n_gen, recorder=Recorder(max_records=limit))
    kept = recorder.generations
    assert (kept[0], kept[-1]) == (1, n_gen)
    assert min(n_gen, limit // 2) <= len(kept) <= limit
    assert len(set(np.diff(kept[:-1]))) <= 1


def test_size_does_not_follow_the_run_the_population_or_the_problem():
    def size(n_gen, pop_size, n_var):
        recorder = Recorder(max_records=8, max_members=5)
        # A lambda cannot be pickled, so this also fails if the recorder holds the problem or the algorithm.
        recorded(Function(lambda x: sphere(x), n_var=n_var), FDO(pop_size=pop_size), n_gen, recorder)
        return len(pickle.dumps(recorder))

    assert size(300, 40, 50) < 1.1 * size(8, 5, 2)


def test_a_second_run_replaces_the_first():
    _, recorder = recorded(Function(sphere), n_gen=1)
    result, _ = recorded(Function(lambda x: sphere(x) + 100), n_gen=3, recorder=recorder)
    assert recorder.generations.tolist() == [1, 2, 3]
    assert recorder.best_f[0] > 100 and recorder.best_f[-1] == result.F[0]


def test_it_works_in_a_callback_collection():
    recorder = Recorder()
    minimize(Function(sphere), FDO(), ("n_gen", 3), callback=CallbackCollection(recorder))
    assert recorder.generations.tolist() == [1, 2, 3]


class Mixed(ElementwiseProblem):
    def __init__(self):
        kinds = {
            "size": Real(bounds=(0, 1)),
            "$kind": Choice(options=["a", "bbb"]),
            "teeth": Integer(bounds=(1, 3)),
        }
        super().__init__(vars=kinds | {"rate": LogReal(bounds=(1e-6, 1))})

    def _evaluate(self, x, out, *args, **kwargs):
        assert isinstance(x["teeth"], int | np.integer)
        out["F"] = x["size"] + len(x["$kind"]) + 10 * x["teeth"]


def test_named_variables_are_drawn_under_their_names():
    result, recorder = recorded(Mixed(), n_gen=3, recorder=Recorder(variables=("$kind", "teeth")))
    assert recorder.positions[-1].tolist() == [[x["$kind"] == "bbb", x["teeth"]] for x in result.pop.get("X")]
    ax = rendered(plot_search_history(result, recorder))
    assert (ax.get_xlabel(), ax.get_ylabel()) == (r"\$kind", "teeth")
    assert [label.get_text() for label in ax.get_xticklabels()] == ["a", "bbb"]
    landscape = ax.collections[0].get_array().ravel() - result.X["size"]
    assert landscape.tolist() == pytest.approx([11, 13, 21, 23, 31, 33])


def test_a_log_range_gets_a_log_axis():
    result, recorder = recorded(Mixed(), n_gen=3, recorder=Recorder(variables=("rate", 0)))
    ax = plot_trajectory(result, recorder).ax
    assert (ax.get_yscale(), ax.get_ylabel()) == ("log", "rate of the first member")
    assert ax.lines[0].get_ydata()[-1] == result.pop[0].X["rate"]
    with pytest.raises(ValueError, match="Did you mean 'teeth'"):
        recorded(Mixed(), recorder=Recorder(variables=("tooth", "size")))


def test_refusals():
    with pytest.raises(ValueError, match="one objective"):
        recorded(get_problem("zdt1"), NSGA2(pop_size=4))
    with pytest.raises(ValueError, match="below the problem's 2"):
        recorded(Function(sphere), recorder=Recorder(variables=(0, 2)))
    with pytest.raises(ValueError, match="two different"):
        Recorder(variables=(1, 1))
    with pytest.raises(ValueError, match="max_records must be at least 4"):
        Recorder(max_records=1)
