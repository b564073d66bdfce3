"""The two routes by which a batch gets its values: straight from the problem, or from a `Population`."""

from typing import Any

import numpy as np
from pymoo.core.evaluator import Evaluator
from pymoo.core.individual import Individual
from pymoo.core.population import Population
from pymoo.core.problem import LoopedElementwiseEvaluation, Problem

from .batch import Batch

_VALUES = ["F", "G", "H"]
_NO_EXTRAS = ["X", *_VALUES]


def is_plain(evaluator: Any) -> bool:
    """Whether the evaluator does nothing but call the problem and count, so that it can be passed by."""
    return type(evaluator) is Evaluator and not evaluator.callback and evaluator.evaluate_values_of == _VALUES


def runs_in_parallel(problem: Problem) -> bool:
    return bool(problem.elementwise) and not isinstance(
        problem.elementwise_runner, LoopedElementwiseEvaluation
    )


def evaluate(batch: Batch, problem: Problem, algorithm: Any) -> np.ndarray | None:
    """Give the batch its values from one call of the problem. Return any points it put into out["X"]."""
    constrained = problem.n_ieq_constr or problem.n_eq_constr
    # pymoo's wrappers override `do` and need G and H even where there are none.
    wanted = _VALUES if constrained or type(problem).do is not Problem.do else ["F"]
    points = batch.points  # the objective's own, to change or to keep
    out = problem.evaluate(points, return_values_of=wanted, return_as_dictionary=True, algorithm=algorithm)
    if constrained:
        batch.set_values(out["F"], out["G"], out["H"])
    else:
        batch.set_values(out["F"], None, None)
    if len(out) == 1:
        return None
    if others := [name for name in out if name not in _NO_EXTRAS]:
        batch.columns["extras"] = np.array([_row_of(out, others, row) for row in range(len(batch))])
    return out.get("X")


def has_values(individual: Individual, problem: Problem) -> bool:
    """Whether the individual holds the values of all objectives and constraints."""
    sizes = {"F": problem.n_obj, "G": problem.n_ieq_constr, "H": problem.n_eq_constr}
    values = ((individual.get(name), size) for name, size in sizes.items() if size)
    return all(value is not None and np.size(value) == size for value, size in values)


def read_values(batch: Batch, population: Population, problem: Problem) -> None:
    """Give the batch the values that the population's individuals hold."""
    for row, individual in enumerate(population):
        if not has_values(individual, problem):
            raise ValueError(
                f"individual {row} is not evaluated: it needs {problem.n_obj} in F, "
                f"{problem.n_ieq_constr} in G and {problem.n_eq_constr} in H"
            )

    def column(name: str, size: int) -> np.ndarray:
        rows = [np.ravel(individual.get(name)) for individual in population] if size else []
        return np.array(rows, dtype=float).reshape(len(population), size)

    if problem.has_constraints():
        G, H = column("G", problem.n_ieq_constr), column("H", problem.n_eq_constr)
        batch.set_values(column("F", problem.n_obj), G, H, population[0].config)
    else:
        batch.set_values(column("F", problem.n_obj), None, None)
    batch.columns["extras"] = np.array([_extras_of(individual) for individual in population])


def _row_of(out: dict[str, np.ndarray], names: list[str], row: int) -> dict[str, Any]:
    # As in pymoo, a single value stands for every row.
    return {name: out[name][row] if out[name].ndim else out[name][()] for name in names}


def _extras_of(individual: Individual) -> dict[str, Any]:
    others = {name: individual.get(name) for name in individual.evaluated.difference(_NO_EXTRAS)}
    if _is_custom(individual.config):
        others["config"] = individual.config
    return {**individual.data, **others}


def _is_custom(config: dict[str, Any]) -> bool:
    try:
        return config != Individual.default_config()
    except ValueError:  # it holds an array
        return True
