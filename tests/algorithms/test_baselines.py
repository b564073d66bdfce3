"""The baselines against plain loops."""

import math

import numpy as np
import pytest
from pymoo.core.termination import Termination
from pymoo.optimize import minimize
from scipy import stats

from pymoo_bioinspired.baselines import ABC, BBO, DA, LSHADE, SSA, WOA
from tests.algorithms.loops import Loop, half_up
from tests.algorithms.support import Logged, bowl

BOX = [-5, 0, -20], [5, 40, 3]


class Swarm(Loop):
    def move(self, points):
        self.x = [self.clip(point) for point in points]
        self.f = self.evaluate(self.x)


class Dragonflies(Swarm):
    def start(self):
        self.v, self.enemy, self.enemy_f = self.uniform_points(self.n), [0.0] * self.D, -math.inf

    def generation(self, tau):
        for x, f in zip(self.x, self.f, strict=True):
            if f > self.enemy_f and all(self.lower[j] < x[j] < self.upper[j] for j in range(self.D)):
                self.enemy, self.enemy_f = x, f
        D, width, m = range(self.D), np.subtract(self.upper, self.lower), max(0, 0.1 - 0.2 * tau)
        R = width * (0.25 + 2 * tau)
        s, a, c, food = (2 * u * scale for u, scale in zip(self.rng.random(4), (m, m, m, 1), strict=True))
        U, points, steps = self.rng.random((3, self.n, self.D)), [], []
        for i, x in enumerate(self.x):
            near = [k for k in range(self.n) if all(0 < abs(self.x[k][j] - x[j]) <= R[j] for j in D)]
            sees_food, sees_enemy = (
                all(abs(p[j] - x[j]) <= R[j] for j in D) for p in (self.best_x, self.enemy)
            )
            branch = "food" if sees_food else "swarm" if len(near) >= 2 else "alone"
            self.reached.update([branch, "enemy" if sees_enemy and m else branch])
            step = []
            for j in D:
                S, A, C = 0, self.v[i][j], 0
                if len(near) >= 2:
                    S = -sum(self.x[k][j] - x[j] for k in near)
                    A = sum(self.v[k][j] for k in near) / len(near)
                    C = sum(self.x[k][j] for k in near) / len(near) - x[j]
                push = U[0][i][j] * A + U[1][i][j] * C + U[2][i][j] * S
                if sees_food:
                    E = self.enemy[j] + x[j] if sees_enemy else 0
                    push = s * S + a * A + c * C + food * (self.best_x[j] - x[j]) + m * E
                step.append(min(max((0.9 - 0.5 * tau) * self.v[i][j] + push, -width[j] / 10), width[j] / 10))
            steps.append(None if branch == "alone" else step)
            points.append([x[j] + step[j] for j in D])
        alone = [i for i, step in enumerate(steps) if step is None]
        for i, L in zip(alone, self.levy(len(alone), self.D, limit=math.inf), strict=True):
            points[i], steps[i] = [self.x[i][j] * (1 + L[j]) for j in D], [0.0] * self.D
        self.v = steps
        self.move(points)


class Whales(Swarm):
    def generation(self, tau):
        U, V, points = self.rng.random((4, self.n)), self.rng.random((self.n, self.D)), []
        for i, x in enumerate(self.x):
            A, C, turn = 2 * (1 - tau) * (2 * U[0][i] - 1), 2 * U[1][i], 1 - (2 + tau) * U[3][i]
            branch = "spiral" if U[2][i] >= 0.5 else "encircle" if abs(A) < 1 else "search"
            self.reached[branch] += 1
            points.append([])
            for j, prey in enumerate(self.best_x):
                target = self.x[int(V[i][j] * self.n)][j] if branch == "search" else prey
                spiral = prey + abs(prey - x[j]) * math.exp(turn) * math.cos(2 * math.pi * turn)
                points[i].append(spiral if branch == "spiral" else target - A * abs(C * target - x[j]))
        self.move(points)


class Salps(Swarm):
    def generation(self, tau):
        c1, n = 2 * math.exp(-((4 * tau) ** 2)), self.n // 2
        scatter, U, D = self.uniform_points(n), self.rng.random((n, self.D)), range(self.D)
        points = [
            [self.best_x[j] + c1 * scatter[i][j] * (-1 if U[i][j] > 0.5 else 1) for j in D] for i in range(n)
        ]
        for i in range(n, self.n):
            points.append([(self.x[i][j] + points[i - 1][j]) / 2 for j in D])
        self.move(points)


class Bees(Loop):
    def start(self):
        self.failures = [0] * self.n

    def trials(self, sources):
        partners = self.pick_others(self.n, sources)
        changed = [range(self.D)] * self.n if self.yarpiz else [[j] for j in self.pick(self.D, self.n)]
        points = [list(self.x[i]) for i in sources]
        for point, r, coordinates in zip(points, partners, changed, strict=True):
            for j in coordinates:
                point[j] += (2 * self.rng.random() - 1) * (point[j] - self.x[r][j])
        points = [self.clip(point) for point in points]
        for i, point, value in zip(sources, points, self.evaluate(points), strict=True):
            if value < self.f[i] or (self.yarpiz and value == self.f[i]):
                self.x[i], self.f[i], self.failures[i] = point, value, self.failures[i] * self.yarpiz
            else:
                self.failures[i] += 1

    def generation(self, tau):
        self.trials(range(self.n))
        if self.yarpiz:
            visits = self.roulette([math.exp(-f / np.abs(self.f).mean()) for f in self.f], self.n)
        else:
            q, visits = [1 / (1 + f) if f >= 0 else 1 + abs(f) for f in self.f], []
            while len(visits) < self.n:
                visits += [i for i in range(self.n) if self.rng.random() < 0.1 + 0.9 * q[i] / max(q)]
        self.trials(visits[: self.n])
        most = self.failures.index(max(self.failures))
        left = [most] if self.failures[most] > self.limit else []
        if self.yarpiz:
            left = [i for i in range(self.n) if self.failures[i] >= half_up(0.6 * self.D * self.n)]
        if left:
            self.reached["scout"] += 1
            points = self.uniform_points(len(left))
            for i, point, value in zip(left, points, self.evaluate(points), strict=True):
                self.x[i], self.f[i], self.failures[i] = point, value, 0


class Habitats(Loop):
    def start(self):
        self.P = [1 / self.n] * self.n

    def cells(self, chance):
        U = self.rng.random((self.n, self.D))
        return [(i, j) for i in range(self.n) for j in range(self.D) if U[i][j] < chance[i]]

    def fresh(self, j):
        return self.lower[j] + self.rng.random() * (self.upper[j] - self.lower[j])

    def generation(self, tau):
        N, order = self.n, self.order()
        old, species = [self.x[i] for i in order], [N - 1 - i for i in range(N)]
        new, cells = [list(point) for point in old], self.cells([i / (N - 1) for i in range(N)])
        donors = self.roulette(species, len(cells))
        while self.yarpiz and (own := [c for c, (i, _) in enumerate(cells) if donors[c] == i]):
            for c, k in zip(own, self.roulette(species, len(own)), strict=True):
                donors[c] = k
        for (i, j), k in zip(cells, donors, strict=True):
            new[i][j] = old[i][j] + 0.9 * (old[k][j] - old[i][j]) if self.yarpiz else old[k][j]
        if self.yarpiz:
            for i, j in self.cells([0.1] * N):
                new[i][j] += 0.02 * (self.upper[j] - self.lower[j]) * self.rng.standard_normal()
        else:
            P = [0, *self.P, 0]
            P = [(1 - (S - 1) / N) * P[i + 2] + (S + 1) / N * P[i] for i, S in enumerate(species)]
            self.P = [p / sum(P) for p in P]
            for i, j in self.cells(
                [0.3 * (1 - p / max(P)) * (i + 1 >= half_up(N / 2)) for i, p in enumerate(P)]
            ):
                new[i][j] = self.fresh(j)
                self.reached["mutation"] += 1
        new = [self.clip(point) for point in new]
        kept = half_up(0.2 * N) if self.yarpiz else 2
        ranked = sorted(zip(self.evaluate(new), new, strict=True), key=lambda pair: pair[0])[: N - kept]
        self.f = [self.f[i] for i in order[:kept]] + [value for value, _ in ranked]
        self.x = old[:kept] + [point for _, point in ranked]
        twins = [i for i in range(N) if self.x[i] in self.x[:i] and not self.yarpiz]
        for i, j in zip(twins, self.pick(self.D, len(twins)), strict=True):
            self.x[i] = [self.fresh(j) if k == j else value for k, value in enumerate(self.x[i])]
            self.reached["twin"] += 1
        for i, value in zip(twins, self.evaluate([self.x[i] for i in twins]) if twins else [], strict=True):
            self.f[i] = value


class Shade(Loop):
    def start(self):
        self.MF, self.MCR, self.k, self.archive = [0.5] * 5, [0.5] * 5, 0, []

    def trials(self):
        x, n = self.x, len(self.x)
        h = self.pick(5, n)
        normal = self.rng.standard_normal(n)
        CR = [
            0 if self.MCR[h[i]] is None else min(max(self.MCR[h[i]] + 0.1 * normal[i], 0), 1)
            for i in range(n)
        ]
        laws = [stats.cauchy(self.MF[slot], 0.1) for slot in h]
        F = [min(1, law.isf(u * law.sf(0))) for law, u in zip(laws, self.rng.random(n), strict=True)]
        best = [self.order()[rank] for rank in self.pick(max(2, half_up(0.11 * n)), n)]
        r1, pool = self.pick_others(n, range(n)), x + self.archive
        places = self.pick(len(pool) - 2, n)
        r2 = [[k for k in range(len(pool)) if k not in (i, r1[i])][places[i]] for i in range(n)]
        self.reached["archive"] += max(r2) >= n
        U, forced, points = self.rng.random((n, self.D)), self.pick(self.D, n), []
        for i in range(n):
            v = [a + F[i] * (x[best[i]][j] - a + x[r1[i]][j] - pool[r2[i]][j]) for j, a in enumerate(x[i])]
            v = self.halfway(v, x[i])
            points.append([v[j] if U[i][j] < CR[i] or j == forced[i] else x[i][j] for j in range(self.D)])
        return points, F, CR

    def generation(self, tau):
        points, F, CR = self.trials()
        gains = {}
        for i, value in enumerate(self.evaluate(points)):
            if value < self.f[i]:
                gains[i] = self.f[i] - value
                self.archive.append(self.x[i])
            if value <= self.f[i]:
                self.x[i], self.f[i] = points[i], value

        def lehmer(z):
            return sum(gains[i] * z[i] ** 2 for i in gains) / sum(gains[i] * z[i] for i in gains)

        if gains:
            ended = self.MCR[self.k] is None or not any(CR[i] for i in gains)
            self.MF[self.k], self.MCR[self.k], self.k = (
                lehmer(F),
                None if ended else lehmer(CR),
                (self.k + 1) % 5,
            )
        size = half_up(self.n + (4 - self.n) * tau)
        if size < len(self.x):
            kept = self.order()[:size]
            self.x, self.f = [self.x[i] for i in kept], [self.f[i] for i in kept]
        if len(self.archive) > half_up(1.4 * size):
            self.reached["archive full"] += 1
            self.archive = [
                self.archive[i] for i in self.rng.permutation(len(self.archive))[: half_up(1.4 * size)]
            ]


def test_da():
    assert Dragonflies(bowl, *BOX, 20).check(DA(20), 20) == {"food", "swarm", "alone", "enemy"}


def test_woa():
    assert Whales(bowl, *BOX, 10).check(WOA(10), 15) == {"spiral", "encircle", "search"}


@pytest.mark.parametrize("n", [10, 11])
def test_ssa(n):
    Salps(bowl, *BOX, n).check(SSA(n), 15)


@pytest.mark.parametrize("f", [bowl, lambda X: bowl(X) - 100], ids=["positive", "negative"])
def test_abc(f):
    assert Bees(f, *BOX, 6, yarpiz=False, limit=3).check(ABC(12, limit=3), 20) == {"scout"}
    assert Bees(f, *BOX, 6, yarpiz=True, limit=0).check(ABC(6, variant="yarpiz"), 20) == {"scout"}


def test_bbo():
    Habitats(bowl, *BOX, 11, yarpiz=True).check(BBO(11), 15)
    original = BBO(11, variant="original", mutation_rate=0.3)
    assert Habitats(bowl, *BOX, 11, yarpiz=False).check(original, 15) == {"mutation", "twin"}


def test_lshade():
    assert Shade(bowl, *BOX, 25).check(LSHADE(25), 16) == {"archive", "archive full"}


def test_lshade_keeps_the_terminal_mark():
    algorithm = LSHADE(memory_size=1)
    algorithm._memory_F, algorithm._memory_CR, algorithm._slot = np.array([0.5]), np.array([0.5]), 0
    for CR in ([0.0, 0.0], [0.4, 0.9]):
        algorithm._F, algorithm._CR = np.array([0.5, 1.0]), np.array(CR)
        algorithm._update_memory(np.arange(2), np.array([2.0, 1.0]))
        assert (algorithm._memory_F[0], algorithm._memory_CR[0]) == (0.75, -np.inf)


@pytest.mark.parametrize(
    ("options", "n_var", "termination", "size"),
    [
        ({}, 10, ("n_eval", 900), 180),
        ({}, 10, ("n_gen", 2), 180),
        ({}, 10, ("n_eval", 899), 179),
        ({}, 20, ("n_eval", 300), 60),
        ({}, 20, ("n_eval", 12), 4),
        ({}, 5120, ("n_eval", 200), 40),
        ({"fit_budget": False}, 10, ("n_eval", 300), 180),
        ({"pop_size": 100}, 10, ("n_eval", 300), 100),
    ],
)
def test_lshades_first_population_leaves_room_to_search(options, n_var, termination, size):
    assert len(LSHADE(**options).setup(Logged(n_var=n_var), termination=termination).ask()) == size


def test_lshades_first_population_fits_in_memory():
    assert [LSHADE()._initial_size(n_var) for n_var in (1000, 6000)] == [18_000, 3000]


def test_lshade_shrinks_from_the_fitted_size():
    fitted, given = (Logged(n_var=20) for _ in range(2))
    minimize(fitted, LSHADE(), ("n_eval", 300), seed=1)
    minimize(given, LSHADE(60), ("n_eval", 300), seed=1)
    np.testing.assert_array_equal(fitted.seen, given.seen)


class Cost(Termination):
    def __init__(self, limit):
        super().__init__()
        self.limit = limit

    def _update(self, algorithm):
        return algorithm.evaluator.n_eval / self.limit


def test_lshade_says_when_a_limit_that_it_could_not_foresee_left_no_room():
    with pytest.warns(UserWarning, match="after 360 evaluations.* 360 members.*pop_size"):
        minimize(Logged(n_var=20), LSHADE(), Cost(300), seed=1)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("pop_size", "termination"), [(20, Cost(20)), (None, Cost(1000)), (None, ("n_gen", 1))]
)
def test_lshade_is_silent_about_a_chosen_size_or_enough_room(pop_size, termination):
    assert minimize(Logged(n_var=10), LSHADE(pop_size), termination, seed=1).algorithm.n_gen > 1


def test_lshades_memory_can_grow_during_a_run():
    def grow(algorithm):
        algorithm.memory_size = 50

    assert len(minimize(Logged(), LSHADE(10), ("n_gen", 4), seed=1, callback=grow).algorithm._memory_F) == 50
