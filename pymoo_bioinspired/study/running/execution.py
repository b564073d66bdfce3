"""One run, made in the same way in this process, on a worker and on a cluster."""

import copy
import hashlib
import json
import math
import platform
import random
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from typing import NamedTuple

import numpy as np
from pymoo.core.algorithm import Algorithm
from pymoo.core.problem import Problem
from pymoo.core.termination import Termination
from pymoo.optimize import minimize

from ...core.budget import evaluation_cap
from ...core.messages import describe_error
from .tracking import Tracker

_PRIME = 2**31 - 1
_STRIDE = 1_327_217_884  # the prime over the golden ratio
_LIBRARIES = ("pymoo-bioinspired", "pymoo", "numpy", "scipy", "cma")
_global_generators = threading.RLock()


class Task(NamedTuple):
    """Which run to make."""

    algorithm: str
    problem: str
    run: int
    seed: int


@dataclass(frozen=True)
class Outcome:
    """What a run leaves. A failed run has a message, and neither a point nor a trace."""

    task: Task
    versions: str
    n_eval: int = 0
    seconds: float = 0.0
    message: str | None = None
    x: np.ndarray | None = None
    trace: np.ndarray | None = None


def run_seed(study_seed: int, run: int) -> int:
    """The seed of a run. Stored studies depend on this rule.

    The seeds of a study are distinct and never 0, which pycma takes to mean unseeded. They lie far apart,
    since pycma adds 1 at each restart.
    """
    start = int.from_bytes(hashlib.sha256(str(study_seed).encode()).digest()[:8], "big")
    return 1 + (start + run * _STRIDE) % _PRIME


def execute(task: Task, algorithm: Algorithm, termination: Termination, problem: Problem) -> Outcome:
    """Make the run on copies of the objects. An exception becomes a failed outcome."""
    tracker = None
    with seeded_globals(task.seed):
        start = time.perf_counter()
        try:
            problem = fresh_copy(problem)
            tracker = Tracker(problem, evaluation_cap(termination))
            minimize(problem, algorithm, termination, seed=task.seed, verbose=False)
            trace = tracker.trace()
            message = why_no_result(trace)
        except (Exception, SystemExit) as error:
            message = describe_error(error)
        seconds = time.perf_counter() - start
    if tracker is None or message is not None:
        return Outcome(task, versions(), tracker.n_eval if tracker else 0, seconds, message)
    return Outcome(task, versions(), tracker.n_eval, seconds, x=tracker.x, trace=trace)


def why_no_result(trace: np.ndarray) -> str | None:
    """The reason why a run that raised nothing has failed all the same, if it has."""
    if not len(trace):
        return "the algorithm evaluated no point through Problem.evaluate"
    return "the objective returned only NaN or +inf" if trace[-1, 1] == math.inf else None


def fresh_copy(problem: Problem) -> Problem:
    """A copy for one run, so that what the objective keeps in the problem does not reach the next run."""
    # pymoo's parallel runners and `exclude_from_serialization` drop their contents when copied.
    names = ("callback", "elementwise_runner", *(problem.exclude_from_serialization or ()))
    shared = {name: getattr(problem, name) for name in names}
    try:
        twin = copy.deepcopy(problem, {id(value): value for value in shared.values()})
    except Exception:  # it holds something like a lock or an open file
        twin = copy.copy(problem)
    vars(twin).update(shared)
    return twin


@contextmanager
def seeded_globals(seed: int) -> Iterator[None]:
    """Seed the global generators, which pycma and many objectives use, and put them back afterwards.

    Threads take turns, since they share these generators.
    """
    with _global_generators:
        python_state, numpy_state = random.getstate(), np.random.get_state()  # noqa: NPY002
        random.seed(seed)
        np.random.seed(seed)  # noqa: NPY002
        try:
            yield
        finally:
            random.setstate(python_state)
            np.random.set_state(numpy_state)  # noqa: NPY002


@cache
def versions() -> str:
    """The versions of what shapes a result in this process, as JSON."""
    found = {"python": platform.python_version(), "platform": f"{platform.system()} {platform.machine()}"}
    for library in _LIBRARIES:
        try:
            found[library] = version(library)
        except PackageNotFoundError:
            continue
    return json.dumps(found)
