"""What a user may change while a run is under way, and the population that follows from it."""

from dataclasses import dataclass
from operator import attrgetter
from typing import Any

import numpy as np
from pymoo.core.individual import Individual
from pymoo.core.population import Population
from pymoo.core.problem import Problem

from .batch import Batch
from .evaluation import has_values
from .memory import keys_of
from .space import Space
from .start import read_population


class Snapshot:
    """Some attributes of an algorithm, as they stood. It is compared before every batch, so that is quick."""

    def __init__(self, algorithm: Any, names: list[str]) -> None:
        self._read = attrgetter(*names)
        self._row = self._read(algorithm)
        self.values = dict(zip(names, self._row, strict=True))

    def holds(self, algorithm: Any) -> bool:
        try:
            return self._read(algorithm) == self._row
        except ValueError:  # another array
            return False

    def changed(self, algorithm: Any) -> list[str]:
        pairs = ((name, attrgetter(name)(algorithm), old) for name, old in self.values.items())
        return [name for name, new, old in pairs if new is not old and not _same_number(new, old)]


@dataclass
class Regrouping:
    """A population that is being put together from a user's points.

    Attributes:
        known: The points that came with their values.
        size: How many members it is to have.
        afresh: Whether the algorithm's state must be built anew around it.
    """

    known: Batch | None
    size: int
    afresh: bool

    def with_evaluated(self, batch: Batch) -> Batch:
        return batch if self.known is None else self.known.join(batch)


def read_edit(
    population: Population, members: Batch, problem: Problem, space: Space
) -> tuple[Population, bool]:
    """The edited population without stale values, and whether a member's point now has other values.

    A value is stale if it is exactly that of a member, but stands beside another point.
    """
    known = read_population(population, problem, space, "pop").known
    if known is None:
        return population, False
    before = set(zip(keys_of(members.codes), _values_of(members), strict=True))
    points, values = ({pair[side] for pair in before} for side in (0, 1))
    cleaned, revalued = population.copy(), False
    rows = [row for row, individual in enumerate(population) if has_values(individual, problem)]
    for row, point, value in zip(rows, keys_of(known.codes), _values_of(known), strict=True):
        if (point, value) in before:
            continue
        if value in values:
            cleaned[row] = Individual(X=population[row].X)
        else:
            revalued |= point in points
    return cleaned, revalued


def carried_over(population: Population, space: Space) -> Population:
    """The population in a space that may have shrunk. Points outside move onto its walls, or are dropped."""
    kept = []
    for individual in population:
        for clip in (False, True):
            try:
                point = space.read([individual.X], "pop", clip=clip).points[0]
            except ValueError:
                continue
            kept.append(Individual(X=point) if clip else individual)
            break
    return Population(kept)


def _values_of(batch: Batch) -> list[bytes]:
    return keys_of(np.column_stack([batch.columns[name] for name in "FGH" if name in batch.columns]))


def _same_number(new: Any, old: Any) -> bool:
    return np.isscalar(new) and np.isscalar(old) and bool(new == old)
