import itertools
import pickle

import moocore
import numpy as np
import pytest
from pymoo.core.population import Population
from pymoo.core.problem import ElementwiseProblem, Problem
from pymoo.core.variable import Binary, Choice, Integer
from pymoo.decomposition.asf import ASF
from pymoo.indicators.hv import HV
from pymoo.indicators.igd_plus import IGDPlus
from pymoo.mcdm.pseudo_weights import PseudoWeights
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.visualization.pcp import PCP
from pymoo.visualization.scatter import Scatter

from pymoo_bioinspired import FDO, ParetoFDO
from pymoo_bioinspired.variables import ExhaustedWarning, Stepped


class Seen(Problem):
    """One of pymoo's problems, with `change` applied to its objectives. It keeps what it was asked."""

    def __init__(self, name, change=None, **options):
        self.inner, self.change, self.X, self.F = get_problem(name, **options), change, [], []
        sizes = {name: getattr(self.inner, name) for name in ("n_var", "n_obj", "n_ieq_constr", "xl", "xu")}
        super().__init__(**sizes)

    def _evaluate(self, x, out, *args, **kwargs):
        self.inner._evaluate(x, out)
        F = np.column_stack(out["F"]) if isinstance(out["F"], list) else out["F"]
        out["F"] = F if self.change is None else self.change(F, x)
        self.X += x.tolist()
        self.F += out["F"].tolist()


def run(problem, n_eval=300, pop_size=20, seed=1, **options):
    return minimize(problem, ParetoFDO(pop_size), ("n_eval", n_eval), seed=seed, **options)


def undominated(rows):
    rows = set(map(tuple, rows))
    return sorted(a for a in rows if not any(b != a and all(np.less_equal(b, a)) for b in rows))


@pytest.mark.parametrize("n_eval", [1, 7, 20, 33, 95])
def test_the_budget_is_exact_and_its_last_points_count(n_eval):
    problem = Seen("zdt1", n_var=8)
    result = run(problem, n_eval)
    assert len(problem.X) == n_eval
    assert list(map(tuple, result.F)) == undominated(problem.F)


@pytest.mark.parametrize("name", ["tnk", "osy", "carside"])
def test_the_result_is_the_feasible_front_of_the_population(name):
    result = run(get_problem(name), 600)
    F, feasible = result.pop.get("F", "feas")
    assert list(map(tuple, result.F)) == undominated(F[feasible])
    values, G = result.problem.evaluate(result.X)
    np.testing.assert_allclose(values, result.F)
    assert G.max() <= 0


def test_a_cut_generation_gives_no_more_points_than_members():
    assert len(run(get_problem("dtlz2", n_obj=8, n_var=10), 219).F) == 20


@pytest.mark.parametrize("n_obj", [2, 3, 5])
@pytest.mark.parametrize("coarse", [False, True])
def test_units_change_nothing(n_obj, coarse):
    def points(factors, offsets):
        def change(F, x):
            return (np.round(F * 12) if coarse else np.round(F, 9)) * factors[:n_obj] + offsets[:n_obj]

        return run(Seen("dtlz2", change, n_obj=n_obj, n_var=7), 600).X.tolist()

    plain = points(np.ones(5), np.zeros(5))
    assert points(np.array([1e-9, 3e7, 0.3, 1e200, 7]), np.zeros(5)) == plain
    assert points(np.full(5, 1.8), np.full(5, 32.0)) == plain


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("n_obj", [2, 3, 5])
@pytest.mark.parametrize("odd", [np.nan, np.inf, -np.inf, 1e308, -1e300])
def test_odd_values_in_any_objective(n_obj, odd):
    def change(F, x):
        return np.where(x[:, -n_obj:] > 0.8, odd, F)

    problem = Seen("dtlz2", change, n_obj=n_obj, n_var=10)
    result = run(problem, 200)
    assert np.isfinite(problem.X).all()
    assert result.F.max() < np.inf
    assert sorted(set(map(tuple, result.F))) == undominated(result.F)


def test_no_finite_value_is_warned_of():
    with pytest.warns(RuntimeWarning, match="NaN"):
        run(Seen("zdt1", lambda F, x: F * [1, np.nan]), 60)


def test_an_infeasible_end():
    problem = Seen("osy")
    assert run(problem, 5, seed=3).F is None
    least = min(np.maximum(problem.inner.evaluate(np.array(problem.X))[1], 0).sum(axis=1))
    assert run(problem, 5, seed=3, return_least_infeasible=True).CV.tolist() == [[pytest.approx(least)]]


def test_ask_and_tell_with_checkpoints_is_the_same_run():
    problem = get_problem("carside")
    algorithm = ParetoFDO(20).setup(problem, termination=("n_eval", 130), seed=0)
    while algorithm.has_next():
        asked = algorithm.ask()
        algorithm = pickle.loads(pickle.dumps(algorithm))
        algorithm.tell(algorithm.evaluator.eval(problem, asked))
    assert algorithm.result().X.tolist() == run(problem, 130, seed=0).X.tolist()


def test_a_run_cut_inside_a_generation_goes_on_as_if_whole():
    algorithm = run(get_problem("dtlz2"), 130).algorithm
    result = minimize(algorithm.problem, algorithm, ("n_eval", 300), copy_algorithm=False)
    assert result.X.tolist() == run(get_problem("dtlz2"), 300).X.tolist()


def test_of_too_many_start_points_the_front_stays():
    F = np.array([[k, 9.0 - k] for k in range(10)] + [[k + 1, 10.0 - k] for k in range(10)])[::-1] - 20
    start = Population.new(X=np.random.default_rng(0).random((20, 30)), F=F)
    result = minimize(get_problem("zdt1"), ParetoFDO(10, sampling=start), ("n_eval", 10), seed=1)
    assert result.F.tolist() == sorted(F[10:].tolist())


def test_the_front_outlives_a_replaced_population():
    def replace(algorithm):
        if algorithm.n_gen == 3:
            algorithm.pop = Population.new(X=np.random.default_rng(0).uniform(0.9, 1, (20, 30)))

    problem = Seen("zdt1")
    result = run(problem, 100, callback=replace)
    assert list(map(tuple, result.F)) == undominated(problem.F)


class Gearbox(ElementwiseProblem):
    def __init__(self, teeth):
        variables = {
            "teeth": Integer(bounds=(1, teeth)),
            "cooled": Binary(),
            "alloy": Choice(options=["steel", "brass", "tin"]),
            "plate": Stepped(bounds=(0.5, 2), step=0.5),
        }
        super().__init__(vars=variables, n_obj=2)
        self.seen = []

    def _evaluate(self, x, out, *args, **kwargs):
        self.seen.append(tuple(x.values()))
        out["F"] = self.values(*x.values())

    @staticmethod
    def values(teeth, cooled, alloy, plate):
        price, wear = {"steel": (2, 1), "brass": (3, 2), "tin": (1, 4)}[alloy]
        return price * plate + 3 * cooled + abs(teeth - 2), wear / plate / (1 + cooled)


def gearbox_front():
    designs = itertools.product([1, 2, 3], [False, True], ["steel", "brass", "tin"], [0.5, 1, 1.5, 2])
    return undominated(Gearbox.values(*design) for design in designs)


def test_variables_of_every_kind_give_the_exact_front():
    problem = Gearbox(teeth=200)
    result = run(problem, 600)
    assert sorted(set(map(tuple, result.F))) == gearbox_front()
    assert len(set(problem.seen)) == len(problem.seen) == 600


def test_a_finite_space_ends_with_its_exact_front():
    with pytest.warns(ExhaustedWarning):
        assert sorted(set(map(tuple, run(Gearbox(teeth=3)).F))) == gearbox_front()


def test_pymoos_tools_take_the_result(tmp_path, capsys):
    problem = get_problem("zdt1", n_var=6)
    result = run(problem, 1000, verbose=True, save_history=False)
    assert "n_nds" in capsys.readouterr().out
    assert IGDPlus(problem.pareto_front())(result.F) < 0.02
    assert HV(ref_point=np.ones(2))(result.F) == pytest.approx(moocore.hypervolume(result.F, ref=[1, 1]))
    for row in (ASF().do(result.F, np.ones(2)).argmin(), PseudoWeights(np.full(2, 0.5)).do(result.F)):
        assert result.F[row] == pytest.approx([0.382, 0.382], abs=0.06)
    assert Scatter().add(result.F).do().ax.collections[0].get_offsets().tolist() == result.F.tolist()
    assert len(PCP().add(result.F).do().ax.lines) >= len(result.F)


def test_the_wrong_number_of_objectives_names_the_right_algorithm():
    with pytest.raises(ValueError, match="ParetoFDO"):
        minimize(get_problem("zdt1"), FDO())
    with pytest.raises(ValueError, match="Hybrid"):
        minimize(get_problem("sphere"), ParetoFDO())


def test_too_many_objectives_are_refused_before_any_evaluation():
    with pytest.raises(ValueError, match="objectives must be at most 255"):
        ParetoFDO().setup(Problem(n_var=2, n_obj=256, xl=0, xu=1))
