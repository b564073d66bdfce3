"""A run outside a study, judged as a study judges it. With a stored run's seed it repeats that run."""

import copy
from collections.abc import Callable
from typing import Any

from pymoo.core.algorithm import Algorithm
from pymoo.core.problem import Problem
from pymoo.core.result import Result

from ...core.budget import as_termination, evaluation_cap
from .execution import fresh_copy, seeded_globals, why_no_result
from .local import noticing_interrupts
from .tracking import Tracker

_LARGEST_SEED = 2**32 - 1


class SingleRun:
    """Making it raises the algorithm's refusals, and `finish` the objective's errors."""

    def __init__(
        self, problem: Problem, algorithm: Algorithm, termination: Any, seed: int, callback: Any
    ) -> None:
        options = {"termination": termination and as_termination(termination), "callback": callback}
        self._problem, self._seed = problem, seed
        self._algorithm = copy.deepcopy(algorithm)
        watched = fresh_copy(problem)
        self._algorithm.setup(
            watched, seed=seed, **{name: value for name, value in options.items() if value is not None}
        )
        if seed == 0 and isinstance(cma_options := getattr(self._algorithm, "options", None), dict):
            cma_options["seed"] = _LARGEST_SEED // 2  # pycma takes 0 to mean unseeded
        self._tracker = Tracker(watched, evaluation_cap(self._algorithm.termination))

    def finish(self, progress: Callable[[float], object]) -> Result:
        """Run to the end, reporting the share of the budget that is spent. Gives pymoo's result."""
        algorithm, shown = self._algorithm, -1.0
        with seeded_globals(self._seed), noticing_interrupts() as raise_if_interrupted:
            while algorithm.has_next():
                algorithm.next()
                if algorithm.termination.perc >= shown + 0.01:
                    progress(shown := min(1.0, algorithm.termination.perc))
            raise_if_interrupted()
        progress(1.0)
        if reason := why_no_result(self._tracker.trace()):
            raise ValueError(reason)
        algorithm.return_least_infeasible = True
        result = algorithm.result()
        result.algorithm, result.problem = algorithm, self._problem
        return result

    def best(self) -> dict[str, Any]:
        """The best point within the budget, and its values."""
        n_eval, f, cv = self._tracker.trace()[-1].tolist()
        return {"f": f, "cv": cv, "feasible": cv == 0, "x": self._tracker.x, "n_eval": int(n_eval)}
