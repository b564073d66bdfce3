"""The harness for the plain-loop transcriptions.

A transcription gets a generator with the run's seed and draws its numbers in the same blocks as the
algorithm. All else is written one number at a time, from the equations, without the package's helpers.
"""

import math
from collections import Counter

import numpy as np
from pymoo.optimize import minimize

from tests.algorithms.support import Logged

SIGMA = 0.6965745025576967  # Mantegna's, for β = 1.5


def half_up(value):
    return math.floor(value + 0.5)


class Loop:
    """The state that all transcriptions share. Subclasses give `start` and `generation`."""

    def __init__(self, f, lower, upper, n, seed=3, **parameters):
        self.objective, self.n, self.seed = f, n, seed
        self.lower, self.upper, self.D = list(map(float, lower)), list(map(float, upper)), len(lower)
        self.rng, self.batches, self.reached = np.random.default_rng(seed), [], Counter()
        self.best_f, self.best_x = math.inf, None
        vars(self).update(parameters)

    def evaluate(self, points):
        self.batches.append([list(point) for point in points])
        values = [float(self.objective(np.array([point]))[0]) for point in points]
        for point, value in zip(points, values, strict=True):
            if value < self.best_f:
                self.best_f, self.best_x = value, list(point)
        return values

    def uniform_points(self, n):
        U, box = self.rng.random((n, self.D)), list(zip(self.lower, self.upper, strict=True))
        return [[low + U[i][j] * (high - low) for j, (low, high) in enumerate(box)] for i in range(n)]

    def clip(self, point):
        return [min(max(x, low), high) for x, low, high in zip(point, self.lower, self.upper, strict=True)]

    def halfway(self, point, origin):
        return [x if x == c else (c + o) / 2 for x, c, o in zip(point, self.clip(point), origin, strict=True)]

    def levy(self, *shape, scale=0.01, limit=1.0):
        u, v = self.rng.standard_normal((2, *shape))
        steps = [scale * SIGMA * a / abs(b) ** (1 / 1.5) for a, b in zip(u.flat, v.flat, strict=True)]
        return np.reshape([min(max(step, -limit), limit) for step in steps], shape)

    def pick(self, n, size):
        return [int(u * n) for u in self.rng.random(size)]

    def pick_others(self, n, own):
        return [
            [k for k in range(n) if k != i][p] for i, p in zip(own, self.pick(n - 1, len(own)), strict=True)
        ]

    def roulette(self, weights, size):
        chosen = []
        for u in self.rng.random(size):
            k, total = 0, weights[0]
            while total <= u * sum(weights):
                k += 1
                total += weights[k]
            chosen.append(k)
        return chosen

    def order(self):
        return sorted(range(len(self.f)), key=self.f.__getitem__)

    def start(self):
        pass

    def check(self, algorithm, generations):
        """Run both, compare every evaluated point, and return the branches that the transcription took."""
        self.x = self.uniform_points(self.n)
        self.f = self.evaluate(self.x)
        self.start()
        for done in range(1, generations):
            self.generation(done / generations)
        problem = Logged(self.objective, self.D, np.array(self.lower), np.array(self.upper))
        minimize(problem, algorithm, ("n_gen", generations), seed=self.seed)
        assert [len(batch) for batch in problem.batches] == [len(batch) for batch in self.batches]
        np.testing.assert_allclose(problem.seen, np.concatenate(self.batches), rtol=1e-7, atol=1e-7)
        return set(+self.reached)
