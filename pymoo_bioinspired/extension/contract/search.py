"""Promises about one run: its budget, the order of points, the bounds, the result and the seed."""

import pickle
import random
import warnings

import numpy as np
from pymoo.termination.default import DefaultSingleObjectiveTermination

from .subject import Broken, Function, Subject, bowl, require, require_best, require_same_points, right_of_two

AWKWARD: dict[str, Function] = {
    "constant": lambda X: np.full(len(X), 7.0),
    "zero": lambda X: np.zeros(len(X)),
    "negative": lambda X: bowl(X) - 1000,
    "stepped": lambda X: np.floor(bowl(X) / 20),
    "huge": lambda X: bowl(X) * 1e300,
    "tiny": lambda X: bowl(X) * 1e-320,
}
BOXES = [
    ([10, 10, 10], [20, 20, 20]),
    ([-7e8, -1e-9, 0.1], [-6e8, 3e-9, 0.3]),
    ([1, 1], [1 + 1e-15, 1 + 1e-12]),
    ([0, 0], [1e-310, 1e-200]),
    ([-1e100, 0], [1e100, 1]),
    ([3], [4]),
    ([-1, 0.1, -1], [1, 0.1, 1]),
    ([0.7, 0.7], [0.7, 0.7]),
]


def exact_budget(subject: Subject) -> None:
    """A budget of n evaluations makes n calls, even inside the first population or a generation."""
    for n in (1, 3, subject.first_size, subject.first_size + 1, subject.budget):
        problem = subject.problem()
        counted = subject.run(problem, ("n_eval", n)).algorithm.evaluator.n_eval
        require(
            len(problem.seen) == counted == n, f"{n} gave {len(problem.seen)} calls, counted as {counted}"
        )
    problem = subject.problem()
    subject.run(problem, DefaultSingleObjectiveTermination(n_max_evals=23))
    require(len(problem.seen) == 23, f"23 inside another termination gave {len(problem.seen)} calls")


def generations(subject: Subject) -> None:
    """A limit of generations ends the run, and the callback and the history see each generation once."""
    calls: list[int] = []
    result = subject.run(
        subject.problem(), ("n_gen", 4), save_history=True, callback=lambda run: calls.append(run.n_gen)
    )
    require(calls == [1, 2, 3, 4], f"the callback saw the generations {calls}")
    require(len(result.history) == 4, f"4 generations left a history of {len(result.history)}")


def best_point(subject: Subject) -> None:
    """The result is the best point ever evaluated, and each member has the value of its own point."""
    problem = subject.problem()
    result = subject.run(problem)
    require_best(result, bowl(problem.seen))
    for name, points in (("the result", result.opt), ("a member", result.pop)):
        X, F = points.get("X", "F")
        require(np.array_equal(bowl(X), F[:, 0]), f"{name} has a value that is not its point's")


def feasible_first(subject: Subject) -> None:
    """A feasible point beats any other. If there is none, `return_least_infeasible` decides the result."""
    problem = subject.problem(g=right_of_two)
    result = subject.run(problem, algorithm=subject.fresh(sampling=np.array([4.0, 0, 0])))
    require_best(result, bowl(problem.seen[problem.seen[:, 0] >= 2]))
    problem = subject.problem(g=lambda X: 9 - X[:, 0])
    require(subject.run(problem).X is None, "an infeasible point was returned unasked")
    violation = np.ravel(subject.run(problem, return_least_infeasible=True).CV)[0]
    require(violation == 9 - problem.seen[:, 0].max(), "the least infeasible point was not returned")


def missing_values(subject: Subject) -> None:
    """NaN and +inf lose to every number, and spoil no position. A run that saw nothing else warns."""
    for g in (None, lambda X: np.where(X[:, 1] > 3, np.nan, -1.0)):
        problem = subject.problem(
            lambda X: np.select([X[:, 0] > 2, X[:, 0] > 0], [np.nan, np.inf], bowl(X)), g
        )
        result, seen = subject.run(problem), problem.seen
        require(np.isfinite(seen).all(), "a position that is not finite reached the objective")
        require_best(result, bowl(seen[(seen[:, 0] <= 0) & ((seen[:, 1] <= 3) | (g is None))]))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        subject.run(subject.problem(lambda X: np.full(len(X), np.nan)))
    require(
        any("only NaN" in str(warning.message) for warning in caught), "a run of only NaN gave no warning"
    )


def awkward_values(subject: Subject) -> None:
    """Constant, zero, negative, stepped, huge and tiny objectives raise no numerical warning."""
    for name, f in AWKWARD.items():
        problem = subject.problem(f)
        try:
            result = subject.run(problem)
        except (RuntimeWarning, ValueError) as error:
            error.args = (f"{error}, with a {name} objective",)
            raise
        require(np.isfinite(problem.seen).all(), f"a {name} objective led to a position that is not finite")
        require_best(result, f(problem.seen))


def bounds(subject: Subject) -> None:
    """No point lies outside the box, be it tiny, far from zero, of one variable or with a fixed one."""
    for box in BOXES:
        xl, xu = np.array(box, dtype=float)
        problem = subject.problem(_slope(xl, xu), n_var=len(xl), xl=xl, xu=xu)
        subject.run(problem)
        require(((problem.seen >= xl) & (problem.seen <= xu)).all(), f"a point lay outside the box {box}")


def exceptions(subject: Subject) -> None:
    """An exception from the objective reaches the caller unchanged."""
    raised = KeyError("the solver diverged")

    def failing(X: np.ndarray) -> np.ndarray:
        if len(problem.batches) == 3:
            raise raised
        return bowl(X)

    problem = subject.problem(failing)
    try:
        subject.run(problem)
    except KeyError as error:
        if error is raised:
            return
        raise
    raise Broken("the run went on")


def seeds(subject: Subject) -> None:
    """A seed, 0 included, fixes the run, and the global generators are left alone."""
    before, problems = _global_state(), [subject.problem() for _ in range(3)]
    for problem, seed in zip(problems, (0, 0, 1), strict=True):
        subject.run(problem, seed=seed)
    require(_global_state() == before, "it drew from numpy.random or random, not from the run's generator")
    require_same_points(problems[0], problems[1], "two runs with seed 0")
    require(not np.array_equal(problems[0].seen, problems[2].seen), "the seeds 0 and 1 gave the same run")


def _slope(xl: np.ndarray, xu: np.ndarray) -> Function:
    """An objective that pulls the search against the walls."""
    return lambda X: ((X - xl) / np.where(xu > xl, xu - xl, 1)).sum(axis=1)


def _global_state() -> bytes:
    return pickle.dumps((np.random.get_state(), random.getstate()))  # noqa: NPY002


PROMISES = [
    exact_budget,
    generations,
    best_point,
    feasible_first,
    missing_values,
    awkward_values,
    bounds,
    exceptions,
    seeds,
]
