"""What a user may change while a run is under way, and the population that follows from it."""

from dataclasses import dataclass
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


class Shape:
    """The options that the state of a run is built upon, as they stood when it was built."""

    def __init__(self, algorithm: Any) -> None:
        self.pop_size, self.invariant, self.repair = algorithm.pop_size, algorithm.invariant, algorithm.repair
        self.sampling, self.eliminate_duplicates = algorithm.sampling, algorithm.eliminate_duplicates

    def holds(self, algorithm: Any) -> bool:
        return (
            self.pop_size == algorithm.pop_size
            and self.invariant is algorithm.invariant
            and self.repair is algorithm.repair
            and self.sampling is algorithm.sampling
            and self.eliminate_duplicates is algorithm.eliminate_duplicates
        )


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

    A value is stale if it is exactly that of a member, but stands beside a point that no member has.
    """
    known = read_population(population, problem, space, "pop").known
    if known is None:
        return population, False
    before = set(zip(keys_of(members.codes), _values_of(members), strict=True))
    points, values = ({pair[side] for pair in before} for side in (0, 1))
    cleaned, revalued = population.copy(), False
    rows = [row for row, individual in enumerate(population) if has_values(individual, problem)]
    for row, point, value in zip(rows, keys_of(known.codes), _values_of(known), strict=True):
        revalued |= point in points and (point, value) not in before
        if point not in points and value in values:
            cleaned[row] = Individual(X=population[row].X)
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
