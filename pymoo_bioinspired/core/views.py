"""pymoo's `pop`, `off` and `opt`: built when somebody looks at them, and watched for edits from then on."""

from typing import Any

import numpy as np
from pymoo.core.individual import Individual
from pymoo.core.population import Population

from .batch import Batch


class View:
    """A population that was handed out or assigned."""

    def __init__(self, population: Population, assigned: bool = False) -> None:
        self.population = population
        self._contents = None if assigned else _contents(population)

    def is_edited(self) -> bool:
        try:
            return _contents(self.population) != self._contents
        except (AttributeError, ValueError):  # something else stands where an array or an option stood
            return True


class Shown:
    """The attribute that shows the batch `source` of an algorithm. Its `_views` holds what was built."""

    def __init__(self, source: str) -> None:
        self._source = source

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, algorithm: Any, owner: type | None = None) -> Any:
        if algorithm is None:
            return self
        if self._name not in algorithm._views:
            batch: Batch | None = getattr(algorithm, self._source, None)
            if batch is None:
                return None
            algorithm._views[self._name] = View(batch.to_population())
        return algorithm._views[self._name].population

    def __set__(self, algorithm: Any, value: Any) -> None:
        if value is None and not hasattr(algorithm, self._source):  # as pymoo's constructor does
            return
        if self._name != "pop":
            raise AttributeError(f"{self._name} is read-only: put your points into pop")
        if not hasattr(algorithm, self._source):
            raise AttributeError(
                "pop is read-only until it exists: start a run from your points with sampling="
            )
        if not np.iterable(value) or not all(isinstance(member, Individual) for member in value):
            raise TypeError(f"pop must be a Population, not {value!r}")
        population = value if isinstance(value, Population) else Population(list(value))
        algorithm._views["pop"] = View(population, assigned=True)


def _contents(population: Population) -> list[Any]:
    return [
        (
            dict(one.X) if type(one.X) is dict else one.X.tobytes(),
            one.F.tobytes(),
            one.G.tobytes(),
            one.H.tobytes(),
        )
        for one in population.tolist()
    ]
