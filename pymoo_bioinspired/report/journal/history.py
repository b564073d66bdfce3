"""A journal's contents, in the forms that its tables and plots need."""

import json
import math

import numpy as np

from ...solving.evaluation import Best, Shape
from ...solving.journal.format import Contents
from ...solving.journal.frame import shape_of, value_names


class History:
    """Every evaluation, in the order of proposal.

    Attributes:
        headings: The objectives' names: an application's own if it has several, else those of the CSV.
        best: The best evaluation, or the front; empty if no call has succeeded.
        F: A row of objective values for each evaluation, NaN if it failed.
        ok, feasible, is_best: What holds of each evaluation.
    """

    def __init__(self, contents: Contents) -> None:
        self.contents, self.rows, self.variables = contents, contents.evaluations, contents.variables
        self.shape = shape_of(contents) or Shape()
        self.objectives, self.constraints, self.equalities = value_names(self.shape)
        described = (contents.runs[-1].description or {}).get("f", []) if contents.runs else []
        self.headings = described if 1 < len(described) == self.shape.objectives else self.objectives
        leaders = Best(contents.maximize)
        for row in self.rows:
            leaders.add(row)
        self.best = leaders.rows()
        self.signs = np.array(leaders.minimised((1.0,) * self.shape.objectives))
        self.points = [json.loads(row.x) for row in self.rows]
        missing, numbers = (math.nan,) * self.shape.objectives, {row.number for row in self.best}
        self.F = np.array([row.f or missing for row in self.rows]).reshape(-1, self.shape.objectives)
        self.ok = np.array([row.ok for row in self.rows], dtype=bool)
        self.feasible = np.array([row.ok and row.cv == 0 for row in self.rows], dtype=bool)
        self.is_best = np.array([row.number in numbers for row in self.rows], dtype=bool)

    @property
    def has_front(self) -> bool:
        return self.shape.objectives > 1 and bool(self.feasible.any())

    def best_so_far(self, objective: int) -> np.ndarray:
        """The best feasible value after each evaluation; NaN before the first."""
        sign = self.signs[objective]
        return sign * np.fmin.accumulate(np.where(self.feasible, sign * self.F[:, objective], np.nan))

    def aim(self, objective: int) -> str:
        """An objective's name, with its direction."""
        direction = "maximised" if self.signs[objective] < 0 else "minimised"
        return f"{self.headings[objective]} ({direction})".replace(") (", ", ")
