"""What users do with pymoo's own algorithms, done with ours: each takes effect or is refused."""

import copy
import pickle
import time

import cloudpickle
import numpy as np
import pytest
from pymoo.algorithms.hyperparameters import HyperparameterProblem, MultiRun, SingleObjectiveSingleRun
from pymoo.constraints.eps import AdaptiveEpsilonConstraintHandling
from pymoo.core.callback import Callback
from pymoo.core.evaluator import Evaluator
from pymoo.core.parameters import hierarchical, set_params
from pymoo.core.population import Population
from pymoo.core.problem import ElementwiseProblem
from pymoo.core.termination import TerminateIfAny, Termination
from pymoo.operators.repair.rounding import RoundingRepair
from pymoo.optimize import minimize
from pymoo.termination import get_termination

from pymoo_bioinspired import AOA, FDO, Hybrid
from tests.algorithms.support import Logged, ask_and_tell, bowl
from tests.core.support import SETTINGS, at_generation, every_family, every_setting, over, with_a_population

N = 10
OPTIMUM = [1.0, 1.5, 2.0]


def run(make, problem, termination=("n_gen", 8), **options):
    return minimize(problem, make(N), termination, **{"seed": 1, **options})


def evaluated(algorithm, X):
    return algorithm.evaluator.eval(algorithm.problem, Population.new(X=np.array(X, ndmin=2)))


def holds_true_values(result, f=bowl):
    return all(np.array_equal(f(part.get("X")), part.get("f")) for part in (result.pop, result.opt))


def replace_a_member(algorithm):
    algorithm.pop[-1] = evaluated(algorithm, OPTIMUM)[0]


def add_a_member(algorithm):
    algorithm.pop = Population.merge(algorithm.pop, evaluated(algorithm, OPTIMUM))


def add_an_unevaluated_member(algorithm):
    algorithm.pop = Population.merge(algorithm.pop, Population.new(X=np.array([OPTIMUM])))


def move_a_member_in_place(algorithm):
    algorithm.pop[0].X[:] = OPTIMUM


def set_all_positions(algorithm):
    algorithm.pop.set("X", np.tile(OPTIMUM, (len(algorithm.pop), 1)))


def keep_one_member(algorithm):
    algorithm.pop = evaluated(algorithm, OPTIMUM)


EDITS = [
    replace_a_member,
    add_a_member,
    add_an_unevaluated_member,
    move_a_member_in_place,
    set_all_positions,
    keep_one_member,
]


class TestEditsOfThePopulation:
    @every_family
    @pytest.mark.parametrize("edit", EDITS)
    def test_the_new_point_is_the_result_and_the_budget_holds(self, make, edit):
        problem = Logged()
        result = run(make, problem, ("n_eval", 150), callback=at_generation(2, edit))
        assert result.X.tolist() == OPTIMUM
        assert holds_true_values(result)
        assert len(problem.seen) == 150

    @every_setting
    def test_an_edit_between_any_two_batches(self, make):
        algorithm = make(N).setup(Logged(), termination=("n_eval", 150), seed=1)
        for edit in [*EDITS, *EDITS]:
            algorithm.next()
            edit(algorithm)
        result = ask_and_tell(algorithm)
        assert result.F[0] == 0
        assert holds_true_values(result)

    @every_family
    def test_an_edit_between_ask_and_tell(self, make):
        algorithm = make(N).setup(Logged(), termination=("n_eval", 100), seed=1)
        algorithm.next()
        asked = algorithm.ask()
        add_an_unevaluated_member(algorithm)
        algorithm.tell(infills=algorithm.evaluator.eval(algorithm.problem, asked))
        assert ask_and_tell(algorithm).F[0] == 0

    @every_family
    def test_an_edit_after_the_last_generation_counts(self, make):
        assert run(make, Logged(), callback=at_generation(8, replace_a_member)).F[0] == 0

    @every_family
    def test_an_edit_in_every_generation_does_not_stall_the_search(self, make):
        rng = np.random.default_rng(0)

        def immigrate(algorithm):
            algorithm.pop[algorithm.pop.get("f").argmax()].X = rng.uniform(-5, 5, 3)

        result = run(make, Logged(), ("n_eval", 600), callback=immigrate)
        assert result.F[0] < 0.3
        assert holds_true_values(result)

    @every_family
    def test_a_member_moved_onto_another_gets_that_points_value(self, make):
        def overwrite_the_best(algorithm):
            f = algorithm.pop.get("f")
            algorithm.pop[f.argmin()].X = algorithm.pop[f.argmax()].X.copy()

        problem = Logged()
        result = run(make, problem, ("n_gen", 2), callback=at_generation(1, overwrite_the_best))
        assert holds_true_values(result)
        assert result.F[0] == bowl(problem.seen).min()

    @every_family
    def test_looking_changes_nothing(self, make):
        plain, watched = Logged(), Logged()
        run(make, plain)
        run(make, watched, callback=lambda a: [a.pop.get("CV"), a.off.get("F"), a.opt.set("note", 1)])
        assert watched.seen.tolist() == plain.seen.tolist()

    @every_family
    @pytest.mark.parametrize("vtype", [float, int])
    def test_a_population_evaluated_anew_forgets_the_old_objective(self, make, vtype):
        def shifted(X):
            return bowl(X + 3) + 50

        def change(algorithm):
            algorithm.problem.f = shifted
            algorithm.evaluator.eval(algorithm.problem, algorithm.pop, skip_already_evaluated=False)

        result = run(make, Logged(vtype=vtype), ("n_gen", 12), callback=at_generation(5, change))
        assert holds_true_values(result, shifted)

    @pytest.mark.parametrize(
        ("edit", "cause"),
        [
            (lambda a: setattr(a, "opt", a.pop[:1]), "opt is read-only"),
            (lambda a: a.off.set("X", np.zeros((len(a.off), 3))), "off is read-only"),
            (lambda a: setattr(a, "pop", np.zeros((N, 3))), "pop must be a Population"),
            (lambda a: setattr(a, "pop", None), "pop must be a Population"),
            (lambda a: a.pop[0].X.fill(9), "row 0 of pop lies outside the bounds"),
            (lambda a: setattr(a, "sampling", [0, 0, 0]), "sampling is read when a run starts"),
            (lambda a: setattr(a.problem, "n_ieq_constr", 1), "n_ieq_constr cannot change"),
            (lambda a: setattr(a, "rules", "papers"), "rules must be one of"),
            (lambda a: setattr(a, "weight_factor", np.nan), "weight_factor must be finite"),
            (lambda a: setattr(a, "pop_size", 1), "pop_size must be at least 2"),
            (lambda a: setattr(a.problem, "xl", np.full(3, 6.0)), "are reversed"),
        ],
    )
    def test_what_cannot_take_effect_is_refused(self, edit, cause):
        with pytest.raises((AttributeError, TypeError, ValueError), match=cause):
            run(FDO, Logged(), callback=at_generation(2, edit))


class TestEditsOfTheSettings:
    @every_family
    @pytest.mark.parametrize("vtype", [float, int])
    @pytest.mark.parametrize(
        "narrow",
        [lambda p: p.xu.fill(0), lambda p: setattr(p, "xu", 0), lambda p: setattr(p, "xu", [0, 0, 0])],
        ids=["in-place", "number", "list"],
    )
    def test_narrower_bounds_hold_for_the_points_and_the_result(self, make, vtype, narrow):
        problem = Logged(vtype=vtype)
        change = at_generation(3, lambda _: [narrow(problem), problem.batches.clear()])
        result = run(make, problem, callback=change)
        assert max(problem.seen.max(), result.X.max(), result.pop.get("X").max()) <= 0
        assert holds_true_values(result)

    @over(["IFDO-invariant", "AOA", "LSHADE", "Hybrid"])  # IBWO's children lie between their parents
    def test_wider_bounds_are_searched(self, make):
        problem = Logged(xu=0.0)
        run(make, problem, ("n_eval", 600), callback=at_generation(2, lambda _: problem.xu.fill(5)))
        assert problem.seen.max() > 0.5

    @with_a_population
    @pytest.mark.parametrize("size", [6, 25])
    def test_a_new_pop_size_holds_and_keeps_the_best(self, make, size):
        problem, sizes = Logged(), {}

        def resize(algorithm):
            sizes[algorithm.n_gen] = len(algorithm.pop)
            if algorithm.n_gen == 2:
                algorithm.pop_size = size
            if algorithm.n_gen == 3:
                assert algorithm.pop.get("f").min() == bowl(problem.seen).min()
                algorithm.termination.terminate()

        run(make, problem, ("n_gen", 1000), callback=resize)
        assert (sizes[2], sizes[3]) == (N, size)

    def test_a_parameter_set_in_a_callback_acts_as_in_the_constructor(self):
        given, assigned = Logged(), Logged()
        minimize(given, AOA(N, c2=1.0), ("n_gen", 8), seed=1)
        run(AOA, assigned, callback=lambda algorithm: setattr(algorithm, "c2", 1.0))
        assert given.seen.tolist() == assigned.seen.tolist()
        with pytest.warns(UserWarning, match="c2 must be above 0, not 0; it is used all the same"):
            run(AOA, Logged(), callback=at_generation(3, lambda algorithm: setattr(algorithm, "c2", 0.0)))

    def test_a_parameter_set_before_the_run_is_checked(self):
        algorithm, problem = FDO(), Logged()
        algorithm.rules = "papers"
        with pytest.raises(ValueError, match="rules must be one of"):
            minimize(problem, algorithm)
        assert not problem.batches

    @every_family
    def test_a_new_seed_parts_two_runs_from_there_on(self, make):
        runs = [Logged(), Logged(), Logged()]
        for problem, seed in zip(runs, (1, 2, 2), strict=True):
            reseed = at_generation(1, lambda a, seed=seed: setattr(a, "seed", seed))
            run(make, problem, ("n_eval", 300), callback=reseed)
        plain = run(make, Logged(), ("n_eval", 300)).problem
        assert runs[0].seen.tolist() == plain.seen.tolist() != runs[1].seen.tolist()
        assert runs[1].seen.tolist() == runs[2].seen.tolist()

    def test_verbose_can_be_turned_on_and_off(self, capsys):
        run(FDO, Logged(), callback=lambda algorithm: setattr(algorithm, "verbose", 2 <= algorithm.n_gen < 4))
        assert [line.split()[0] for line in capsys.readouterr().out.splitlines()[3:]] == ["3", "4"]

    def test_hybrid_has_a_batch_size_instead(self):
        problem = Logged()
        widen = at_generation(3, lambda a: [setattr(a, "batch_size", 4), problem.batches.clear()])
        minimize(problem, Hybrid(), ("n_gen", 30), seed=1, callback=widen)
        assert {len(batch) % 4 for batch in problem.batches} == {0}
        with pytest.raises(ValueError, match="Hybrid has no pop_size"):
            minimize(problem, Hybrid(), callback=at_generation(3, lambda a: setattr(a, "pop_size", 9)))

    @every_family
    def test_a_repair_given_in_a_callback_applies(self, make):
        problem = Logged()
        start = at_generation(2, lambda a: [setattr(a, "repair", RoundingRepair()), problem.batches.clear()])
        run(make, problem, callback=start)
        assert (problem.seen % 1 == 0).all()

    @every_family
    def test_a_limit_moved_in_a_callback_holds(self, make):
        for limit in (77, 222):
            problem = Logged()
            move = at_generation(1, lambda a, n=limit: setattr(a.termination, "n_max_evals", n))
            run(make, problem, ("n_eval", 150), callback=move)
            assert len(problem.seen) == limit


class Snapping(Logged):
    """Moves each point onto a grid, and hands the moved point back."""

    def _evaluate(self, x, out, *args, **kwargs):
        super()._evaluate(x, out)
        out["X"] = 2 * np.round(x / 2).clip(-2, 2)
        out["F"] = bowl(out["X"])


class SnappingOneByOne(ElementwiseProblem):
    def _evaluate(self, x, out, *args, **kwargs):
        out["X"] = 2 * np.round(x / 2).clip(-2, 2)
        out["F"] = bowl(out["X"][None])[0]


class TestPointsHandedBack:
    @every_family
    @pytest.mark.parametrize("vtype", [float, int])
    def test_every_route_keeps_them(self, make, vtype):
        problems = [Snapping(vtype=vtype), Snapping(vtype=vtype)]
        results = [
            run(make, problems[0], ("n_eval", 120)),
            ask_and_tell(make(N).setup(problems[1], termination=("n_eval", 120), seed=1)),
            run(make, SnappingOneByOne(n_var=3, xl=-5, xu=5, vtype=vtype), ("n_eval", 120)),
        ]
        assert all(holds_true_values(result) and (result.pop.get("X") % 2 == 0).all() for result in results)
        assert problems[0].seen.tolist() == problems[1].seen.tolist()
        assert vtype is float or len(np.unique(problems[0].seen, axis=0)) == 120

    def test_one_outside_the_box_is_refused(self):
        with pytest.raises(ValueError, match=r'out\["X"\] lies outside the bounds'):
            run(FDO, Snapping(xl=-3.5, xu=3.5))


class Cost(Termination):
    """A user's own budget, which reports the share that is spent."""

    def __init__(self, limit):
        super().__init__()
        self.limit = limit

    def _update(self, algorithm):
        return algorithm.evaluator.n_eval / self.limit


class Target(Termination):
    def _update(self, algorithm):
        return float(algorithm.opt[0].f < 1e-3 or algorithm.evaluator.n_eval > 20_000)


class Slow(Logged):
    """Each evaluation takes one second of the test's clock."""

    def now(self):
        return 1000.0 + len(self.seen)


class TestTerminations:
    @pytest.mark.parametrize("name", ["AOA", "IAOA-invariant", "SSA", "WOA"])
    def test_a_users_own_drives_the_schedule_as_a_limit_does(self, name):
        runs = [Logged(), Logged(), Logged()]
        own = [Cost(300), TerminateIfAny(Cost(300), get_termination("n_gen", 10**6))]
        for problem, termination in zip(runs, [("n_eval", 300), *own], strict=True):
            run(SETTINGS[name], problem, termination)
        assert all(problem.seen[:300].tolist() == runs[0].seen.tolist() for problem in runs)

    @pytest.mark.parametrize("name", ["IFDO-invariant", "LSHADE", "Hybrid"])
    def test_one_that_reports_no_progress_ends_the_run(self, name):
        assert run(SETTINGS[name], Logged(), Target()).F[0] < 1e-3

    @every_family
    @pytest.mark.parametrize("seconds", [4, 47])
    def test_a_time_limit_cuts_a_generation_short(self, make, seconds, monkeypatch):
        problem = Slow()
        monkeypatch.setattr(time, "time", problem.now)
        result = run(make, problem, ("time", seconds))
        assert len(problem.seen) == seconds
        assert result.F[0] == bowl(problem.seen).min()

    @every_family
    def test_a_longer_one_given_at_the_end_is_followed(self, make):
        def raise_the_limit(algorithm):
            algorithm.termination.n_max_gen = 8

        def give_another(algorithm):
            algorithm.termination = ("n_gen", 8)

        for lengthen in (raise_the_limit, give_another):
            in_callback = run(make, Logged(), ("n_gen", 3), callback=at_generation(3, lengthen)).algorithm
            afterwards = run(make, Logged(), ("n_gen", 3)).algorithm
            lengthen(afterwards)
            assert afterwards.run().problem.seen.tolist() == in_callback.problem.seen.tolist()
            assert afterwards.n_gen == in_callback.n_gen == run(make, Logged()).algorithm.n_gen

    @every_family
    def test_terminate_in_a_callback(self, make):
        stop = at_generation(3, lambda algorithm: algorithm.termination.terminate())
        assert run(make, Logged(), callback=stop).algorithm.n_gen == 5  # as with GA: one more generation


class Checkpoint(Callback):
    def __init__(self, save):
        super().__init__()
        self.save, self.saved = save, None

    def notify(self, algorithm):
        if algorithm.n_gen == 4 and self.saved is None:
            self.saved = self.save(algorithm)


def through_pickle(algorithm):
    return pickle.loads(pickle.dumps(algorithm))


class TestGoingOn:
    @every_family
    @pytest.mark.parametrize("vtype", [float, int])
    @pytest.mark.parametrize("save", [through_pickle, copy.deepcopy])
    def test_a_copy_made_in_a_callback_finishes_as_the_original(self, make, vtype, save):
        checkpoint = Checkpoint(save)
        whole = run(make, Logged(vtype=vtype), callback=checkpoint)
        checkpoint.saved.callback = Callback()
        resumed = minimize(Logged(vtype=vtype), checkpoint.saved, seed=1)
        assert resumed.problem.seen.tolist() == whole.problem.seen.tolist()
        assert resumed.algorithm.n_gen == whole.algorithm.n_gen

    @every_family
    @pytest.mark.parametrize("vtype", [float, int])
    def test_every_entry_of_a_history_finishes_as_the_original(self, make, vtype):
        whole = run(make, Logged(vtype=vtype), ("n_gen", 4), save_history=True)
        assert [entry.n_gen for entry in whole.history] == [1, 2, 3, 4]
        for entry in whole.history[:-1]:
            assert entry.run().problem.seen.tolist() == whole.problem.seen.tolist()

    @pytest.mark.parametrize("name", ["IFDO", "BWO", "Hybrid"])
    def test_a_second_minimize_and_the_last_entry_go_on_as_one_long_run(self, name):
        whole, parts = run(SETTINGS[name], Logged()).problem, Logged()
        first = run(SETTINGS[name], parts, ("n_gen", 3), save_history=True)
        entry, calls = first.history[-1], []
        assert minimize(parts, entry, ("n_gen", 8)).problem.seen.tolist() == whole.seen.tolist()
        note = lambda algorithm: calls.append(algorithm.n_gen)  # noqa: E731
        minimize(parts, first.algorithm, ("n_gen", 8), seed=1, copy_algorithm=False, callback=note)
        assert parts.seen.tolist() == whole.seen.tolist()
        assert calls == [4, 5, 6, 7, 8]

    def test_minimize_after_setup_takes_its_options(self, capsys):
        problem = Logged()
        algorithm = FDO(N).setup(problem, termination=("n_gen", 8))
        result = minimize(problem, algorithm, seed=1, verbose=True, save_history=True)
        assert result.F[0] == run(FDO, Logged()).F[0]
        assert len(result.history) == len(capsys.readouterr().out.splitlines()) - 3 == 8

    def test_a_second_minimize_that_cannot_do_as_asked_says_so(self):
        problem = Logged()
        finished = run(FDO, problem).algorithm
        with pytest.warns(UserWarning, match="already finished"):
            minimize(problem, finished, ("n_gen", 8))
        with pytest.warns(UserWarning, match="already finished"):
            minimize(problem, finished, ("time", 1e-6))
        with pytest.warns(UserWarning, match="under its own seed"):
            minimize(problem, finished, ("n_gen", 9), seed=2)
        with pytest.raises(ValueError, match="another problem"):
            minimize(Logged(n_var=4), finished, ("n_gen", 9))
        with pytest.warns(UserWarning, match="copy of the problem, which differs in xu"):
            minimize(Logged(xu=1.0), finished, ("n_gen", 9))
        with pytest.raises(TypeError, match="no option 'evaluator'"):
            minimize(problem, finished, ("n_gen", 9), evaluator=Evaluator())


@every_setting
@pytest.mark.parametrize("with_values", [False, True])
def test_a_start_of_identical_rows_moves(make, with_values):
    start = Population.new(X=np.full((N, 3), -3.0))
    if with_values:
        Evaluator().eval(Logged(), start)
    result = minimize(Logged(), make(N, sampling=start), ("n_eval", 200), seed=1)
    assert result.F[0] < bowl(start.get("X"))[0] / 2


class TestPymoosTools:
    @every_family
    def test_hyperparameters_are_tuned_by_one_of_ours(self, make):
        algorithm, budget = make(N), ("n_eval", 120)
        tuning = HyperparameterProblem(
            algorithm, SingleObjectiveSingleRun(Logged(), termination=budget, seed=1)
        )
        tuned = minimize(tuning, FDO(4, invariant=True), ("n_eval", 6), seed=1)
        assert len(np.unique(tuned.pop.get("F"))) > 1
        set_params(algorithm, hierarchical(tuned.X))
        assert minimize(Logged(), algorithm, budget, seed=1).F[0] == tuned.F[0]

    def test_hyperparameters_over_several_seeds(self):
        runs = MultiRun(Logged(), seeds=[1, 2], func_stats=mean_best, termination=("n_eval", 60))
        tuned = minimize(HyperparameterProblem(AOA(), runs), Hybrid(), ("n_eval", 5), seed=1)
        settings = {name.rpartition(".")[2]: value for name, value in tuned.X.items()}
        by_hand = [minimize(Logged(), AOA(**settings), ("n_eval", 60), seed=seed) for seed in (1, 2)]
        assert tuned.F[0] == mean_best(by_hand)["F"]

    @every_family
    @pytest.mark.parametrize("vtype", [float, int])
    def test_a_history_under_epsilon_handling_holds_no_histories(self, make, vtype):
        problem = Logged(g=lambda X: 2 - X[:, 0], vtype=vtype)
        result = minimize(
            problem, AdaptiveEpsilonConstraintHandling(make(N)), ("n_gen", 6), seed=1, save_history=True
        )
        assert [len(entry.history or ()) + len(entry.__super__.history) for entry in result.history] == [
            0
        ] * 6
        assert result.F[0] == bowl(problem.seen[problem.seen[:, 0] >= 2]).min()

    def test_a_wrapper_that_was_sent_to_another_process(self):
        wrapped = AdaptiveEpsilonConstraintHandling(FDO(N))
        both = [wrapped, pickle.loads(cloudpickle.dumps(wrapped))]
        here, there = (minimize(Logged(g=lambda X: 2 - X[:, 0]), one, ("n_eval", 50), seed=1) for one in both)
        assert here.X.tolist() == there.X.tolist()

    @every_family
    def test_pf_is_taken(self, make):
        assert run(make, Logged(), pf=np.zeros((1, 1))).F[0] == run(make, Logged()).F[0]


def mean_best(results):
    return {"F": np.mean([result.F[0] for result in results])}
