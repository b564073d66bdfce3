"""What the tests of studies, reports and commands share."""

import sqlite3
import time
from contextlib import closing

import numpy as np
import pandas as pd
from pymoo.core.algorithm import Algorithm
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.problems.functional import FunctionalProblem

from pymoo_bioinspired.study import Study
from pymoo_bioinspired.study.running.execution import run_seed

FAILS = "fails"


class Bowl(Problem):
    def __init__(self, centre=1.0):
        super().__init__(n_var=3, xl=-5.0, xu=5.0)
        self.centre = centre

    def _evaluate(self, x, out, *args, **kwargs):
        out["F"] = ((x - self.centre) ** 2).sum(axis=1)

    def _calc_pareto_front(self):
        return 0.0


class Echo(Problem):
    """f is the first variable, and the violation is the second."""

    def __init__(self, column, optimum=0.0):
        super().__init__(n_var=2, n_ieq_constr=1, xl=-1e9, xu=1e9)
        self.column, self.optimum = column, optimum

    def _evaluate(self, x, out, *args, **kwargs):
        out["F"], out["G"] = x[:, 0], x[:, 1]

    def _calc_pareto_front(self):
        return self.optimum


class Scripted(Algorithm):
    """Plays `script[column][run - 1]` on `Echo`: f, (f, violation), a list of those, or FAILS."""

    def __init__(self, script):
        super().__init__()
        self.script = script

    def _initialize_infill(self):
        runs = self.script[self.problem.column]
        steps = runs[[run_seed(1, run + 1) for run in range(len(runs))].index(self.seed)]
        if steps == FAILS:
            raise RuntimeError("<i>scripted</i> failure")
        steps = steps if isinstance(steps, list) else [steps]
        return Population.new(X=np.array([s if isinstance(s, tuple) else (s, 0) for s in steps], dtype=float))


def scripted(scripts, problems=None, *, optimum=0.0, path=None):
    """The results of a real study whose values are given: `scripts[algorithm][problem][run]`."""
    first = next(iter(scripts.values()))
    problems = problems or [f"p{column + 1}" for column in range(len(first))]
    study = Study(
        {label: Scripted(script) for label, script in scripts.items()},
        {label: Echo(column, optimum) for column, label in enumerate(problems)},
        runs=len(first[0]),
        termination=("n_gen", 1),
    )
    return study.run(path)


def small(algorithm="FDO", problem="tf1", **options):
    return Study({"A": algorithm}, {"P": problem}, **{"runs": 1, "termination": ("n_eval", 40)} | options)


def function(objective, **options):
    return FunctionalProblem(2, objective, **{"xl": -1, "xu": 1} | options)


def runs_made(study, path):
    counts = []
    study.run(path, progress=lambda done, total: counts.append(done))
    return counts[-1] - counts[0]


def execute(path, statement):
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute(statement)


def assert_same(first, second):
    """Two studies agree in all but their times: every value, best point and trace, to the last bit."""
    runs = [results.runs.drop(columns="seconds") for results in (first, second)]
    pd.testing.assert_frame_equal(*runs, check_exact=True)
    for algorithm, problem, run in first.runs[["algorithm", "problem", "run"]].itertuples(index=False):
        if first.measure(problem) == "f":
            np.testing.assert_equal(*(one.best_point(algorithm, problem, run) for one in (first, second)))
        else:
            (points, front), (same_points, same_front) = (
                one.front(algorithm, problem, run) for one in (first, second)
            )
            assert points.equals(same_points) and np.array_equal(front, same_front)
        if run == 1:
            assert first.traces(algorithm, problem).equals(second.traces(algorithm, problem))


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
