"""Sending algorithms and problems to other processes, and making a run there."""

import copy
import pickle
from typing import Any

import cloudpickle
import numpy as np
from pymoo.core.problem import LoopedElementwiseEvaluation

from ...core.messages import describe_error
from ..planning.plan import Entry
from .execution import Outcome, Task, execute, versions

Parcels = dict[str, np.ndarray]


def pack(entries: list[Entry]) -> Parcels:
    """Each entry pickled once, lambdas and a notebook's classes included.

    The bytes are held as an array, since joblib passes a large one through shared memory.
    """
    parcels = {}
    for entry in entries:
        content = (
            _portable(entry.subject) if entry.termination is None else (entry.subject, entry.termination)
        )
        try:
            parcels[entry.label] = np.frombuffer(cloudpickle.dumps(content), dtype=np.uint8)
        except Exception as error:
            raise TypeError(
                f"{entry.label!r} cannot be sent to another process ({describe_error(error)}). Run with one "
                "job, or open files and connections inside the objective."
            ) from error
    return parcels


def execute_packed(task: Task, algorithm: np.ndarray, problem: np.ndarray) -> Outcome:
    """Make a run from two parcels."""
    try:
        objects = (*pickle.loads(algorithm.data), pickle.loads(problem.data))
    except Exception as error:
        return Outcome(
            task, versions(), message=f"the worker could not load the run: {describe_error(error)}"
        )
    return execute(task, *objects)


def _portable(problem: Any) -> Any:
    # pymoo's parallel runners lose their pool when pickled. The runs are in parallel already.
    if type(problem.elementwise_runner).__module__.startswith("pymoo.parallelization"):
        problem = copy.copy(problem)
        problem.elementwise_runner = LoopedElementwiseEvaluation()
    return problem
