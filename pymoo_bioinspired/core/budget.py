"""What a pymoo termination says about the budget: how much is spent, and where evaluations must stop."""

import math
import time
from collections.abc import Iterator
from typing import Any

from pymoo.core.termination import TerminateIfAll, TerminateIfAny, Termination
from pymoo.termination import get_termination
from pymoo.termination.collection import TerminationCollection
from pymoo.termination.default import DefaultTermination
from pymoo.termination.max_eval import MaximumFunctionCallTermination
from pymoo.termination.max_gen import MaximumGenerationTermination
from pymoo.termination.max_time import TimeBasedTermination
from pymoo.util.misc import termination_from_tuple

from .checks import check_choice, check_number

_NAMES = ("n_eval", "n_evals", "n_gen", "n_iter", "time", "fmin", "soo", "moo")
_LIMITS = (MaximumFunctionCallTermination, MaximumGenerationTermination, TimeBasedTermination)


class Budget:
    """The limits inside one termination. They are read afresh each time, since a callback may move them."""

    def __init__(self, termination: Any, default: tuple[str, int]) -> None:
        self.termination = as_termination(default if termination is None else termination)
        self._default = get_termination(*default)
        self._limits = list(_limits_in(self.termination))

    def fraction_spent(self, algorithm: Any) -> float:
        """τ: the furthest-advanced limit. Without one, the default budget, over and over."""
        fractions = [_spent(limit, algorithm) / size for limit in self._limits if (size := _size(limit))]
        if fractions:
            return min(1.0, max(fractions))
        return _spent(self._default, algorithm) / _size(self._default) % 1.0

    def evaluations_left(self, algorithm: Any) -> float:
        return evaluation_cap(self.termination) - algorithm.evaluator.n_eval


def as_termination(termination: Any) -> Termination:
    """A `Termination` from any form that pymoo takes, with its limits checked."""
    if isinstance(termination, list):
        termination = tuple(termination)
    if isinstance(termination, tuple) and termination:
        check_choice("the termination's name", termination[0], _NAMES)
        termination = termination_from_tuple(termination)
    elif isinstance(termination, str):
        termination = get_termination(check_choice("the termination", termination, ("soo", "moo")))
    if not isinstance(termination, Termination):
        raise TypeError(
            f'termination must be a pymoo Termination or a pair such as ("n_eval", 1000), not {termination!r}'
        )
    for limit in _limits_in(termination):
        if _raw_size(limit) not in (None, math.inf):
            check_number("the termination's limit", _raw_size(limit), 0, above=True)
    return termination


def evaluation_cap(termination: Termination) -> float:
    """The number of evaluations at which the termination is sure to stop; infinite if there is none."""
    if isinstance(termination, MaximumFunctionCallTermination):
        return termination.n_max_evals or math.inf
    if isinstance(termination, TerminateIfAny | DefaultTermination):
        return min(map(evaluation_cap, termination.criteria), default=math.inf)
    if isinstance(termination, TerminationCollection):
        return min(map(evaluation_cap, termination.terminations), default=math.inf)
    if isinstance(termination, TerminateIfAll):
        return max(map(evaluation_cap, termination.criteria), default=math.inf)
    return math.inf


def _limits_in(termination: Termination, seen: frozenset[int] = frozenset()) -> Iterator[Termination]:
    # Looking through all attributes also finds the limits inside a user's own combination.
    if isinstance(termination, _LIMITS):
        yield termination
    seen |= {id(termination)}
    for attribute in vars(termination).values():
        for part in attribute if isinstance(attribute, list | tuple) else [attribute]:
            if isinstance(part, Termination) and id(part) not in seen:
                yield from _limits_in(part, seen)


def _raw_size(limit: Termination) -> Any:
    if isinstance(limit, MaximumFunctionCallTermination):
        return limit.n_max_evals
    return limit.n_max_gen if isinstance(limit, MaximumGenerationTermination) else limit.max_time


def _size(limit: Termination) -> float:
    """The limit's size, or 0 if it is switched off."""
    size = _raw_size(limit)
    return 0 if size is None or size == math.inf else size


def _spent(limit: Termination, algorithm: Any) -> float:
    if isinstance(limit, MaximumFunctionCallTermination):
        return algorithm.evaluator.n_eval
    if isinstance(limit, MaximumGenerationTermination):
        return algorithm.n_gen - 1  # n_gen counts the generation under way
    return time.time() - algorithm.start_time
