"""The base class for a user's algorithm: public names over the core's hooks, and checks of the answers."""

from typing import Any, ClassVar

import numpy as np

from ..core.algorithm import ArrayAlgorithm
from ..core.batch import Batch
from ..core.tuning import Ranges
from .points import EvaluatedPoints, batch_of


class PopulationAlgorithm(ArrayAlgorithm):
    """A pymoo algorithm for one objective, of which you write only the rule.

    Write `propose`, and if you need them `accept` and `prepare`. The first population, the budget,
    constraints, variables of every kind, ask and tell, and checkpoints are taken care of. Keep each parameter
    in an attribute of its own name, so that studies can record it. With no termination, a run takes 500
    generations.

    Args:
        pop_size: The size of the first population, at least 2.
        **options: `sampling`, `repair`, `eliminate_duplicates`, and the options of every pymoo algorithm.

    Attributes:
        tunable: For pymoo's `HyperparameterProblem`: a parameter's range `(low, high)` or list of options.
    """

    tunable: ClassVar[Ranges] = {}

    def __init__(self, pop_size: int = 30, **options: Any) -> None:
        if type(self).propose is PopulationAlgorithm.propose:
            raise TypeError(f"{type(self).__name__} needs a method propose(self) that returns positions")
        super().__init__(pop_size, options)

    def prepare(self) -> None:
        """Build any state of your own, such as velocities, around `members`.

        It is called once the first population has its values, and again when a user has changed the bounds,
        `pop_size` or `pop` during the run.
        """

    def propose(self) -> np.ndarray:
        """The positions to evaluate next, one a row. A coordinate past a bound is moved onto it."""
        raise NotImplementedError

    def accept(self, trials: EvaluatedPoints) -> bool | None:
        """Take in the proposed points, which come in the same order. A position may have been moved.

        By default, each trial replaces the member in its row if it is at least as good.

        Returns:
            False if the generation has another batch to propose. Anything else ends it.
        """
        if len(trials) != len(self.members):
            raise ValueError(
                f"{type(self).__name__} proposed {len(trials)} points for {len(self.members)} members, "
                "so it needs its own accept(self, trials)"
            )
        better = trials.key <= self.members.key
        self.members[better] = trials[better]
        return None

    @property
    def members(self) -> EvaluatedPoints:
        """The population, which users see as `pop`. Replace its rows, or assign points of any number."""
        return EvaluatedPoints(self._started()._members)

    @members.setter
    def members(self, points: EvaluatedPoints) -> None:
        batch = batch_of(points, "members")
        if not len(batch):
            raise ValueError("members must hold at least one point")
        self._members = batch.take(np.arange(len(batch)))

    @property
    def best(self) -> EvaluatedPoints:
        """The best point ever evaluated, as one row. It need not be a member."""
        return EvaluatedPoints(self._started()._best.row(0))

    @property
    def lower(self) -> np.ndarray:
        """The least position. For real variables in an array it is the problem's `xl`."""
        return self._box.lower.copy()

    @property
    def upper(self) -> np.ndarray:
        """The greatest position. Other kinds of variable get a range, which is cut into their levels."""
        return self._box.upper.copy()

    @property
    def rng(self) -> np.random.Generator:
        """The run's generator. Draw from no other, or the seed will not repeat the run."""
        return self._rng

    @property
    def spent(self) -> float:
        """The share of the budget that is spent, from 0 to 1, under any termination."""
        return self._tau()

    def _started(self) -> "PopulationAlgorithm":
        if not hasattr(self, "_members"):
            raise AttributeError("there are no members before the run starts: build your state in prepare()")
        return self

    def _initialize_advance(self, infills: Batch, **kwargs: Any) -> None:
        super()._initialize_advance(infills)
        self.prepare()

    def _replace(self, members: Batch) -> None:
        """A user's state may refer to rows that now hold other points."""
        self._members, self._phase = members, 0
        self.prepare()

    def _infill(self) -> Batch:
        proposed, name = self.propose(), f"{type(self).__name__}.propose()"
        if proposed is None or isinstance(proposed, EvaluatedPoints) or np.iscomplexobj(proposed):
            raise TypeError(f"{name} must return an array of real positions, not {proposed!r}")
        X = np.array(proposed, dtype=float, ndmin=2, order="C")
        if X.shape[1:] != (self._box.n_var,) or not len(X):
            raise ValueError(f"{name} must return rows of {self._box.n_var} numbers, not the shape {X.shape}")
        if np.isnan(X).any():
            raise ValueError(f"{name} returned NaN in row {np.isnan(X).any(axis=1).argmax()}")
        return Batch(self._box.clip(X))

    def _advance(self, infills: Batch, **kwargs: Any) -> None:
        answer = self.accept(EvaluatedPoints(infills.take(np.arange(len(infills)))))
        goes_on = isinstance(answer, bool | np.bool_) and not answer
        self._phase = self._phase + 1 if goes_on else 0
