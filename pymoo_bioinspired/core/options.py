"""The constructor and `setup` of every algorithm: which options exist, and their checks."""

import inspect
from typing import Any

from pymoo.core.algorithm import Algorithm
from pymoo.core.callback import Callback
from pymoo.core.evaluator import Evaluator
from pymoo.core.problem import Problem
from pymoo.util.display.single import SingleObjectiveOutput

from .budget import Budget
from .checks import check_flag, check_int, check_keywords
from .counts import check_batch_size
from .space import Space

_PYMOO_OPTIONS = [name for name in inspect.signature(Algorithm).parameters if name != "kwargs"]
_START_OPTIONS = ["sampling", "repair"]


class CheckedAlgorithm(Algorithm):
    """A pymoo algorithm that refuses what it cannot use, before any evaluation."""

    _smallest_population = 2

    def __init__(self, pop_size: int | None, options: dict[str, Any], *, invariant: bool = False) -> None:
        """`options` are the keywords that the subclass did not take itself."""
        options = dict(self._shared(options))
        self.sampling, self.repair = options.pop("sampling", None), options.pop("repair", None)
        if isinstance(self.sampling, type | str):
            raise TypeError(f"sampling must be a sampler such as LHS(), or points, not {self.sampling!r}")
        if self.repair is not None and (isinstance(self.repair, type) or not callable(self.repair)):
            raise TypeError(f"repair must be a pymoo Repair such as RoundingRepair(), not {self.repair!r}")
        self.pop_size: Any = pop_size
        if pop_size is not None:
            self.pop_size = check_int("pop_size", pop_size, self._smallest_population)
        self.invariant = check_flag("invariant", invariant)
        options.setdefault("output", SingleObjectiveOutput())
        super().__init__(**options)

    def get_params(self) -> dict[str, Any]:
        """The constructor's parameters that shape the search, with their values."""
        return {name: getattr(self, name) for name in self._parameter_names() if hasattr(self, name)}

    def setup(self, problem: Problem, verbose: bool = False, progress: bool = False, **kwargs: Any) -> Any:
        """Check the problem and pymoo's run options, and get ready to run. `minimize` calls this."""
        # This is not in `_setup`, which pymoo's adaptive constraint handling replaces without calling.
        check_keywords("minimize() or setup()", kwargs, [*_PYMOO_OPTIONS, "progress"])
        space = Space(problem, self.invariant)
        if self.n_iter is not None and problem is not self.problem:
            raise ValueError("this algorithm has already run: make a new one for another problem")
        self._space, self._box = space, space.search_box
        self._check_size(problem.n_var)
        self._default_termination = self._default_budget(problem.n_var)
        self._budget = Budget(kwargs.get("termination", self.termination), self._default_termination)
        kwargs["termination"] = self._budget.termination
        if (seed := kwargs.get("seed", self.seed)) is not None and isinstance(seed, int | float | str):
            check_int("seed", seed, 0)
        for name, default in (("callback", Callback), ("evaluator", Evaluator)):
            if name in kwargs and kwargs[name] is None:
                kwargs[name] = default()

        under_way = self.n_iter is not None and "seed" not in kwargs
        generator = self._rng if under_way else None
        super().setup(problem, verbose=verbose or self.verbose, progress=progress, **kwargs)
        if generator is not None:
            self.random_state = generator
        return self

    @property
    def _rng(self) -> Any:
        return self.random_state

    def _default_budget(self, n_var: int) -> tuple[str, int]:
        """The termination that applies when the user gives none."""
        return "n_gen", 500

    def _initial_size(self, n_var: int) -> int:
        return check_int("pop_size", self.pop_size, self._smallest_population)

    def _check_size(self, n_var: int) -> None:
        check_batch_size(self._initial_size(n_var), n_var, "lower pop_size")

    def _shared(self, options: dict[str, Any]) -> dict[str, Any]:
        """The options, if all are common to every algorithm."""
        unknown = [name for name in options if name not in _START_OPTIONS + _PYMOO_OPTIONS]
        check_keywords(type(self).__name__, unknown, self._parameter_names() + _PYMOO_OPTIONS)
        return options

    def _parameter_names(self) -> list[str]:
        names: list[str] = []
        # A user's subclass adds to the parameters of the algorithm that it extends; ours list them in full.
        for cls in type(self).__mro__:
            if "__init__" in vars(cls):
                parameters = list(inspect.signature(vars(cls)["__init__"]).parameters.values())[1:]
                names += [p.name for p in parameters if p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)]
                if cls.__module__.partition(".")[0] == __name__.partition(".")[0]:
                    break
        return list(dict.fromkeys(names + _START_OPTIONS))
