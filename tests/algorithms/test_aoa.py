"""AOA and IAOA against plain loops, in every phase."""

import math

import numpy as np
import pytest
from pymoo.optimize import minimize

from pymoo_bioinspired import AOA, IAOA
from pymoo_bioinspired.algorithms.aoa import normalised
from tests.algorithms.loops import Loop, half_up
from tests.algorithms.support import Logged, bowl

M = 2.0**-52


class Objects(Loop):
    c1, c2, c3, c4, invariant = 2, 6, 2, 0.5, False

    def start(self):
        self.den, self.vol = (1 - self.rng.random((2, self.n, self.D))).tolist()
        self.normalise(self.uniform_points(self.n))

    def normalise(self, acc):
        least, most = min(map(min, acc)), max(map(max, acc))
        self.acc = [[0.9 * (a - least) / (most - least) + 0.1 for a in row] for row in acc]

    def table(self, entry):
        return [[entry(i, j) for j in range(self.D)] for i in range(self.n)]

    def follow(self, b):
        U, den, vol = self.rng.random((2, self.n, self.D)), self.den, self.vol
        self.den = self.table(lambda i, j: den[i][j] + U[0][i][j] * (den[b][j] - den[i][j]))
        self.vol = self.table(lambda i, j: vol[i][j] + U[1][i][j] * (vol[b][j] - vol[i][j]))

    def pushed_by(self, k):
        den, vol, acc = self.den, self.vol, self.acc
        return self.table(lambda i, j: (den[k[i]][j] + vol[k[i]][j] * acc[k[i]][j]) / (den[i][j] * vol[i][j]))

    def directions(self):
        U = self.rng.random((self.n, self.D))
        return self.table(lambda i, j: 1 if 2 * U[i][j] - self.c4 <= 0.5 else -1)

    def learning_factor(self, i, tau):
        return self.c1

    def collide(self, b, tau):
        return self.pushed_by(self.pick(self.n, self.n))

    def sink(self, b):
        return self.pushed_by([b] * self.n)

    def develop(self, step, b, tau):
        x, F = self.x, self.directions()
        T = 1 if self.invariant else min(1, self.c3 * math.exp(tau - 1))
        new = self.table(lambda i, j: x[b][j] + F[i][j] * self.c2 * step[i][j] * (T * x[b][j] - x[i][j]))
        if self.invariant:
            U = self.rng.random((self.n, self.D))
            return self.table(lambda i, j: new[i][j] if U[i][j] < 0.5 else x[i][j])
        return new

    def confine(self, point, i):
        return self.clip(point)

    def generation(self, tau):
        x, b, U = self.x, self.order()[0], self.rng.random((self.n, self.D))
        step = self.table(lambda i, j: U[i][j] * self.acc[i][j] * (math.exp(1 - tau) - tau))
        phase = "explore" if math.exp(tau - 1) <= 0.5 else "develop"
        if phase == "explore":
            k, c1 = self.pick(self.n, self.n), [self.learning_factor(i, tau) for i in range(self.n)]
            new = self.table(lambda i, j: x[i][j] + c1[i] * step[i][j] * (x[k[i]][j] - x[i][j]))
            acc = self.collide(b, tau)
            self.follow(b)
        else:
            new = self.develop(step, b, tau)
            self.follow(b)
            acc = self.sink(b)
        self.normalise(acc)
        points = [self.confine(point, i) for i, point in enumerate(new)]
        self.reached["outside"] += points != new
        for i, value in enumerate(self.evaluate(points)):
            if value <= self.f[i]:
                self.reached[phase if value < self.f[i] else "tie"] += points[i] != self.x[i]
                self.x[i], self.f[i] = points[i], value


class ImprovedObjects(Objects):
    learning_gain, fitness_gain, simplex_share = 2, 5, 0.2
    reflection, expansion, compression, contraction = 1, 2, 0.5, 0.5

    def learning_factor(self, i, tau):
        return self.learning_gain * math.exp(1 - tau) - self.fitness_gain * self.fit[i] / (sum(self.fit) + M)

    def collide(self, b, tau):
        pushed, rand, acc = super().collide(b, tau), 1 - self.rng.random(self.n), self.acc
        sigma = [1 - tau**2 - 2 * math.atan(fit / 10) / math.pi for fit in self.fit]
        return self.table(
            lambda i, j: sigma[i] * pushed[i][j] / rand[i] + (1 - sigma[i]) * (acc[b][j] - acc[i][j])
        )

    def sink(self, b):
        pushed, rand = super().sink(b), 1 - self.rng.random(self.n)
        return self.table(lambda i, j: pushed[i][j] / rand[i])

    def develop(self, step, b, tau):
        x, U = self.x, self.rng.random((self.n, self.D))
        k, F = self.pick_others(self.n, range(self.n)), self.directions()

        def entry(i, j):
            beta = 0.8 * math.exp(-(sum(self.fit) + M) / (5 * self.fit[i] + M) * (1.5 - tau) ** 2)
            move = "from best" if U[i][j] < 0.2 else "from between" if U[i][j] <= 0.6 else "from self"
            self.reached[move] += 1
            bases = {"from best": x[b][j], "from between": beta * x[b][j] + (1 - beta) * x[i][j]}
            return bases.get(move, x[i][j]) + F[i][j] * self.c2 * step[i][j] * (x[k[i]][j] - x[i][j])

        return self.table(entry)

    def confine(self, point, i):
        return self.halfway(point, self.x[i]) if self.invariant else self.clip(point)

    def along(self, centre, factor, point, i):
        return self.confine([c + factor * (p - c) for c, p in zip(centre, point, strict=True)], i)

    def generation(self, tau):
        self.fit = [value - min(0, *self.f) for value in self.f]
        if self.invariant:
            self.fit = [self.order().index(i) + 1 for i in range(self.n)]
        super().generation(tau)

        order = self.order()
        poor = order[-max(1, math.floor(self.simplex_share * self.n)) :]
        ends = [
            self.pick(half_up(self.n / 4), len(poor)) if self.invariant else [r] * len(poor) for r in (0, 1)
        ]
        centres = [np.add(self.x[order[a]], self.x[order[b]]) / 2 for a, b in zip(*ends, strict=True)]
        mirrored = [self.along(c, -self.reflection, self.x[s], s) for c, s in zip(centres, poor, strict=True)]
        corrected = []
        for s, centre, point, value in zip(poor, centres, mirrored, self.evaluate(mirrored), strict=True):
            if value < self.f[order[0]]:
                name, factor, towards = "expand", self.expansion, point
            elif value > self.f[s]:
                name, factor, towards = "compress", self.compression, self.x[s]
            else:
                name, factor, towards = "contract", -self.contraction, self.x[s]
            self.reached[name] += 1
            corrected.append(self.along(centre, factor, towards, s))
        for s, point, value in zip(poor, corrected, self.evaluate(corrected), strict=True):
            if value < self.f[s]:
                self.x[s], self.f[s] = point, value


BOX, CUBE = ([-5, 0, -20, 1], [5, 40, 3, 9]), ([-100] * 4, [100] * 4)
BOTH_PHASES = {"explore", "develop", "outside"}


@pytest.mark.parametrize("options", [{}, {"c1": 1, "c2": 3, "c3": 1.2, "c4": 0.1}, {"invariant": True}])
def test_aoa_agrees_with_plain_loops(options):
    box = CUBE if "invariant" in options else BOX
    assert Objects(bowl, *box, 12, **options).check(AOA(12, **options), 20) >= BOTH_PHASES


def test_aoa_accepts_ties():
    assert "tie" in Objects(lambda X: np.floor(bowl(X) / 100), *BOX, 12).check(AOA(12), 20)


@pytest.mark.parametrize("f", [bowl, lambda X: bowl(X) - 50], ids=["positive", "negative"])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"c2": 3, "c4": 0.2, "learning_gain": 1, "fitness_gain": 3, "simplex_share": 0.3},
        {"reflection": 0.8, "expansion": 1.5, "compression": 0.3, "contraction": 0.7},
        {"invariant": True, "simplex_share": 0.6},
    ],
)
def test_iaoa_agrees_with_plain_loops(f, options):
    box = CUBE if "invariant" in options else BOX
    reached = ImprovedObjects(f, *box, 25, **options).check(IAOA(25, **options), 30)
    assert reached >= BOTH_PHASES | {
        "from best",
        "from between",
        "from self",
        "expand",
        "compress",
        "contract",
    }


def test_normalising_spans_the_whole_matrix_and_guards_a_zero_range():
    assert normalised(np.array([[2.0, 4.0], [3.0, 12.0]])) == pytest.approx(
        np.array([[0.1, 0.28], [0.19, 1]])
    )
    assert normalised(np.full((2, 2), 5.0)).tolist() == [[0.1, 0.1], [0.1, 0.1]]


@pytest.mark.parametrize("cls", [AOA, IAOA])
def test_the_drift_is_skipped_only_once_it_can_change_nothing(cls):
    states = []

    def note(algorithm):
        states.append((algorithm._all_alike, np.ptp(algorithm._density_and_volume, axis=1).max()))

    minimize(Logged(), cls(10), ("n_gen", 150), seed=1, callback=note)
    assert {spread for skipped, spread in states if skipped} == {0}
    assert states[20][1] > 0
