"""The base of every algorithm: pymoo's loop, run on arrays.

A subclass proposes a `Batch` in `_infill` and gets it back, whole and evaluated, in `_advance`. This class
does all that lies between: the map to the problem's box, repair, the cut at the end of the budget,
evaluation by either route, and the best point so far.
"""

import math
import time
import warnings
from typing import Any

import numpy as np
from pymoo.core.algorithm import Algorithm
from pymoo.core.population import Population
from pymoo.core.result import Result

from .batch import Batch
from .budget import Budget
from .evaluation import evaluate, is_plain, read_values
from .options import CheckedAlgorithm
from .ranking import best_first
from .start import read_sampling


class _View:
    """One of pymoo's `pop`, `off` and `opt`: a `Population` that is built when somebody looks at it."""

    def __init__(self, source: str) -> None:
        self._source = source

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, algorithm: Any, owner: type | None = None) -> Any:
        if algorithm is None:
            return self
        if self._name not in algorithm._views:
            batch = getattr(algorithm, self._source, None)
            algorithm._views[self._name] = None if batch is None else batch.to_population()
        return algorithm._views[self._name]

    def __set__(self, algorithm: Any, value: Any) -> None:
        if value is not None:  # pymoo's constructor sets None
            raise AttributeError(f"{self._name} is read-only: start a run from your points with sampling=")


class ArrayAlgorithm(CheckedAlgorithm):
    """A pymoo algorithm whose state is NumPy arrays."""

    pop = _View("_members")
    off = _View("_latest")
    opt = _View("_best")

    _members: Batch
    _latest: Batch
    _best: Batch
    is_initialized: bool

    def __init__(self, pop_size: int | None, options: dict[str, Any], *, invariant: bool = False) -> None:
        self._views: dict[str, Population | None] = {}
        # Which batch of the generation comes next. It is 0 between generations.
        self._phase = 0
        # The rows of the current batch without values, and those with: a budget can end between the two.
        self._waiting: Batch | None = None
        self._answered: Batch | None = None
        self._stopped_in_generation = False
        # The batch that `ask` gave out, and the count of evaluations at that time.
        self._asked: tuple[Batch, int] | None = None
        super().__init__(pop_size, options, invariant=invariant)

    # pymoo's public loop

    def has_next(self) -> bool:
        self._follow_termination()
        return not self.termination.has_terminated()

    def next(self) -> None:
        """Evaluate one batch. A generation may take several."""
        cls = type(self)
        if cls.infill is ArrayAlgorithm.infill and cls.advance is ArrayAlgorithm.advance:
            batch = self._next_batch()
            if batch.evaluated:
                return self._receive(batch)
            if is_plain(self.evaluator):
                evaluate(batch, self.problem, self)
                self.evaluator.n_eval += len(batch.X)
                return self._receive(batch)
        return Algorithm.next(self)

    def infill(self) -> Population:
        """The points to evaluate next. Asking again before `tell` gives the same points."""
        batch = self._next_batch()
        self._asked = (batch, self.evaluator.n_eval)
        return batch.to_population().set(n_gen=self.n_iter, n_iter=self.n_iter)

    def advance(self, infills: Population | None = None, **kwargs: Any) -> Population | Result:
        """Take back the evaluated points of the last `ask`, in the same order."""
        if self._asked is None:
            raise RuntimeError("there is nothing to tell: call ask() first")
        batch, count_when_asked = self._asked
        if not isinstance(infills, Population) or len(infills) != len(batch):
            raise ValueError(f"tell() needs the Population of {len(batch)} individuals that ask() gave")
        points = self._space.checked_points([individual.X for individual in infills], "the told population")
        told = Batch(batch.X, columns=dict(batch.columns))
        if not np.array_equal(points, batch.points):
            told = self._at_points(points)
        read_values(told, infills, self.problem)
        # Points evaluated outside the algorithm's own evaluator count against the budget too.
        if self.evaluator.n_eval == count_when_asked and not batch.evaluated:
            self.evaluator.n_eval += len(batch)
        self._receive(told)
        return self.result() if self.termination.has_terminated() else self.opt

    def result(self) -> Result:
        if not hasattr(self, "_best"):
            raise RuntimeError("there is no result yet: nothing has been evaluated")
        if self._best.key[0].real == np.inf:
            message = "the objective returned only NaN or +inf, so the result means nothing"
            warnings.warn(message, RuntimeWarning, stacklevel=2)
        return super().result()

    # The hooks

    def _initialize(self) -> None:
        self.start_time = time.time()
        self.n_iter = 1

    def _initialize_infill(self) -> Batch:
        size = self._initial_size(self._box.n_var)
        points, known = read_sampling(self.sampling, self.problem, self._space, size, self)
        n_missing = max(0, size - len(points) - (0 if known is None else len(known)))
        if known is not None:
            if not len(points) + n_missing:
                return known
            self._answered = known
            self._note(known)
        drawn = self._box.sample(self._rng, n_missing)
        batch = Batch(np.concatenate((self._space.to_search(points), drawn)))
        if self._space.is_mapped:  # the user's points are evaluated exactly as given
            batch.columns["points"] = np.concatenate((points, self._space.to_problem(drawn)))
        return batch

    def _initialize_advance(self, infills: Batch, **kwargs: Any) -> None:
        self._members = infills.take(np.sort(best_first(infills.key)[: self._initial_size(self._box.n_var)]))

    def _set_optimum(self) -> None:
        """`_note` keeps the best point after every batch."""

    def _tau(self) -> float:
        """The fraction of the budget that is spent."""
        return self._budget.fraction_spent(self)

    # From proposal to values

    def _follow_termination(self) -> None:
        if self.problem is None:
            raise RuntimeError("call setup(problem) first")
        if self.termination is not self._budget.termination:
            self._budget = Budget(self.termination, self._default_termination)
            self.termination: Any = self._budget.termination
            if self._budget.evaluations_left(self) <= 0:
                self.termination.update(self)

    def _next_batch(self) -> Batch:
        self._follow_termination()
        if self._stopped_in_generation:  # the run goes on inside a generation that was already counted
            self._stopped_in_generation = False
            self.n_iter -= 1
        if self._waiting is None:
            if self.n_iter is None:
                self._initialize()
            self._waiting = self._placed(self._infill() if self.is_initialized else self._initialize_infill())
        left = self._budget.evaluations_left(self)
        if 0 < left <= len(self._waiting.X) - 1 and not self._waiting.evaluated:
            return self._waiting.take(np.arange(math.ceil(left)))
        return self._waiting

    def _placed(self, batch: Batch) -> Batch:
        """The batch with the points that the objective is to see."""
        if self._space.is_mapped and "points" not in batch.columns:
            batch.columns["points"] = self._space.to_problem(batch.X)
        if self.repair is None or batch.evaluated:
            return batch
        repaired = self.repair(self.problem, batch.to_population(), random_state=self._rng, algorithm=self)
        if len(repaired) != len(batch):
            raise ValueError(f"the repair was given {len(batch)} points but returned {len(repaired)}")
        return self._at_points(self._space.confine_repaired(repaired.get("X")))

    def _at_points(self, points: np.ndarray) -> Batch:
        apart = self._space.is_mapped or self.repair is not None
        return Batch(self._space.to_search(points), columns={"points": points} if apart else {})

    def _note(self, batch: Batch) -> None:
        """Keep the best point ever evaluated, and feed the archive."""
        self._latest = batch
        leader = batch.key.argmin()
        if not hasattr(self, "_best") or batch.key[leader] < self._best.key[0]:
            self._best = batch.row(leader)
            self._views.clear()
        elif self._views:
            self._views.pop("pop", None)
            self._views.pop("off", None)
        if self.archive is not None:
            self.archive: Any = self.archive.add(self.off)

    def _receive(self, batch: Batch) -> None:
        assert self._waiting is not None
        waiting, self._waiting, self._asked = self._waiting, None, None
        self._note(batch)
        whole = batch if self._answered is None else self._answered.join(batch)
        self._answered = None
        if len(batch.X) < len(waiting.X):
            self._answered, self._waiting = whole, waiting.take(np.arange(len(batch), len(waiting)))
            if not self.is_initialized:
                self._members = whole
        else:
            self._call_hook(whole)

        # The phase tells, not the hook's answer, which pymoo's adaptive constraint handling drops.
        generation_over = self._phase == 0 and self._waiting is None
        if generation_over or self._budget.evaluations_left(self) <= 0:
            self._close_generation(generation_over)

    def _call_hook(self, batch: Batch) -> None:
        if not self.is_initialized:
            self._initialize_advance(infills=batch)
            self.is_initialized = True
            return
        if (config := vars(self).get("adapted_config")) is not None:  # pymoo's ε-constraint handling
            self._members.tolerate(config["cv_eps"])
            batch.tolerate(config["cv_eps"])
        self._advance(infills=batch)

    def _close_generation(self, complete: bool) -> None:
        self._post_advance()
        self._stopped_in_generation = not complete
        if self.termination.has_terminated():
            self.finalize()
