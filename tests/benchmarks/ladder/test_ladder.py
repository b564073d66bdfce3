"""The ladder scores what it says it does."""

import numpy as np
import pytest
from pymoo.problems import get_problem

pytest.importorskip("ioh")

from pymoo_bioinspired.baselines import LSHADE
from tests.benchmarks.ladder import command, entrants, runs
from tests.benchmarks.ladder.problems import G_OPTIMA, Finished
from tests.benchmarks.ladder.rungs import RUNGS


def test_a_score_is_the_share_of_targets_reached_within_the_budget():
    sphere = RUNGS["few"].problem(1, 7)
    sphere.budget = 3
    # The errors are 4, 9, 0.011 and, too late, 0.
    sphere.evaluate(sphere.function.optimum.x + np.outer(np.sqrt([4, 9, 0.011, 0]), np.eye(10)[0]))
    assert sphere.hits().tolist() == [1] * 7 + [3] * 13 + [np.inf] * 31
    assert sphere.score() == 20 / 51


def test_the_coarse_rung_shows_six_digits_and_scores_the_true_value():
    coarse, true = RUNGS["coarse"].problem(2, 7), RUNGS["few"].problem(2, 7)
    seen, exact = (problem.evaluate(np.ones(10)).item() for problem in (coarse, true))
    assert seen == float(f"{exact:.5e}") != exact
    assert coarse.error == true.error


def test_the_mixed_rungs_levels_hold_the_optimum():
    problem = RUNGS["mixed"].problem(8, 7, stop=True)
    best = problem.function.optimum.x.tolist()
    places = [levels.index(x) for levels, x in zip(problem.levels, best, strict=False)]
    values = [*(problem.OPTIONS[place] for place in places[:2]), *places[2:], *best[6:]]
    with pytest.raises(Finished):
        problem.evaluate([dict(zip(problem.vars, values, strict=True))])
    assert problem.score() == 1


@pytest.mark.parametrize("number", [1, 5, 12, 24])
def test_the_constrained_rungs_have_pymoos_values_and_count_feasible_points_only(number):
    ours, theirs = RUNGS["g"].problem(number, 7), get_problem(f"g{number}")
    points = np.random.default_rng(1).uniform(theirs.xl, theirs.xu, (50, theirs.n_var))
    F, G, H = theirs.evaluate(points, return_values_of=["F", "G", "H"])
    assert np.hstack(ours.evaluate(points)) == pytest.approx(np.hstack((F, G, H)))
    feasible = (G <= 0).all(axis=1) & (np.abs(H) <= 1e-4).all(axis=1)
    assert ours.error == pytest.approx((F[feasible].min(initial=np.inf) - G_OPTIMA[number]) / ours.scale)


def test_the_command_prints_the_table_and_runs_a_peer_only_once(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("LADDER_CACHE", str(tmp_path))
    choices = ["--rungs", "few", "--functions", "1", "--instances", "7", "--optimisers", "SLSQP"]
    first = command.main([*choices, "L-SHADE:pop_size=20"])["few"]
    assert f"| few | 1.000 | {first['L-SHADE:pop_size=20'][1, 7].score:.3f} |" in capsys.readouterr().out
    monkeypatch.delattr(runs, "run_once")
    assert command.main(choices)["few"]["SLSQP"] == first["SLSQP"]


def test_our_own_peer_runs_again_only_when_it_has_changed(tmp_path, monkeypatch):
    monkeypatch.setenv("LADDER_CACHE", str(tmp_path))

    def scored(pop_size, **options):
        peer = entrants.of_algorithm("L-SHADE", lambda: LSHADE(pop_size=pop_size))
        return runs.run_rung(peer, "few", [7], functions=[1], **options)

    first = scored(20)
    assert scored(20, run_peers=False) == first != {}
    assert scored(21, run_peers=False) == {}


@pytest.mark.parametrize("move", ["descent", "covariance", "trend", "axis", "levels", "exchange"])
def test_a_move_that_is_taken_out_spends_nothing(move):
    from pymoo.optimize import minimize

    from tests.benchmarks.moves import Variant

    def moves_of(algorithm):
        problem = RUNGS["g"].problem(2, 1) if move == "exchange" else RUNGS["mixed"].problem(15, 1)
        return minimize(problem, algorithm, ("n_eval", 8000), seed=1).moves

    assert move in moves_of(Variant())
    assert move not in moves_of(Variant(without=move))
