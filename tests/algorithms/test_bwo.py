"""BWO and IBWO against plain loops."""

import math
import pickle

import pytest
from pymoo.optimize import minimize

from pymoo_bioinspired import BWO, IBWO
from tests.algorithms.loops import Loop, half_up
from tests.algorithms.support import Logged, bowl, by_name


class Widows(Loop):
    procreation_rate, cannibalism_rate, mutation_rate, n_children = 0.6, 0.44, 0.4, None
    improved, invariant, rules = False, False, "reference"

    def start(self):
        self.written = [[] for _ in range(self.D)]

    def ring(self, j):
        size, ring = max(self.D, 2), {}
        for count, value in enumerate(self.written[j]):
            ring[count % size] = value
        self.reached["ring wrapped"] += len(self.written[j]) > size
        return [ring[row] for row in range(len(ring))]

    def changed(self, mutants, genes):
        """The new value for each entry of `genes`, a list of (mutant, its variable, the other variable)."""
        low, width = self.lower, [high - low for low, high in zip(self.lower, self.upper, strict=True)]
        n = len(genes)
        if self.invariant:
            a = self.pick(self.n, n)
            b, L, U = self.pick_others(self.n, a), self.levy(n), self.rng.random(n)
            return [
                mutants[m][j] + (self.x[a[k]][j] - self.x[b[k]][j]) * cauchy + (U[k] < 0.5) * width[j] * L[k]
                for k, ((m, j, _), cauchy) in enumerate(zip(genes, self.rng.standard_cauchy(n), strict=True))
            ]
        if self.D == 1:
            return [point[0] for point in self.uniform_points(n)]
        return [low[j] + (mutants[m][k] - low[k]) / width[k] * width[j] for m, j, k in genes]

    def mutate(self, mutants):
        n = len(mutants)
        first = self.pick(self.D, n)
        second = self.pick_others(self.D, first) if self.D > 1 else first
        genes = list(zip(range(n), first, second, strict=True))
        genes += [(m, k, j) for m, j, k in genes if self.D > 1]
        values = self.changed(mutants, genes)
        if self.improved:
            uses_pool = self.rng.random(n) < 0.5
            U = self.rng.random((3, len(genes)))
            for k, (m, j, _) in enumerate(genes):
                ring = self.ring(j)
                if uses_pool[m]:
                    self.reached["pool" if len(ring) >= 2 else "pool too empty"] += 1
                if uses_pool[m] and len(ring) >= 2:
                    a = ring.pop(int(U[0][k] * len(ring)))
                    values[k] = a + U[2][k] * (ring[int(U[1][k] * len(ring))] - a)
        for (m, j, _), value in zip(genes, values, strict=True):
            mutants[m][j] = value
        return [{first[m], second[m]} for m in range(n)]

    def generation(self, tau):
        P = max(1, half_up(self.procreation_rate * self.n / 2))
        brood = self.n_children or 2 * math.ceil(self.D / 2)
        order = self.order()
        breeders = [order[place] for place in self.rng.permutation(2 * P)]
        pairs = [sorted((breeders[p], breeders[P + p]), key=order.index) for p in range(P)]

        alpha = self.rng.random((math.ceil(brood / 2), P, self.D))
        alpha = 2 * alpha - 0.5 if self.invariant else alpha
        children = [
            [a * self.x[pair[side]][j] + (1 - a) * self.x[pair[1 - side]][j] for j, a in enumerate(draw[p])]
            for side in (0, 1)
            for draw in alpha
            for p, pair in enumerate(pairs)
        ][: brood * P]
        mutants = [list(self.x[breeders[m % (2 * P)]]) for m in range(half_up(self.mutation_rate * self.n))]
        genes = self.mutate(mutants)
        new = [self.clip(point) for point in children + mutants]
        x, f = self.x + new, self.f + self.evaluate(new)

        first_mutant, living = self.n + len(children), []
        for p, (mother, _) in enumerate(pairs):
            family = sorted([mother, *range(self.n + p, first_mutant, P)], key=f.__getitem__)
            survivors = family[: max(2, half_up(self.cannibalism_rate * (self.n_children or self.D)) + 1)]
            self.reached["mother lives" if mother in survivors else "mother eaten"] += 1
            if self.rules == "reference" and not self.invariant:
                self.reached["overwritten"] += len(living) > 2 * p
                living[2 * p :] = survivors
            else:
                living += survivors
        living += range(first_mutant, len(x))
        dead = [i for i in range(len(x)) if i not in living]
        chosen = (sorted(living, key=f.__getitem__) + sorted(dead, key=f.__getitem__))[: self.n]
        self.reached["revived"] += len(living) < self.n
        for i in chosen:
            for j in genes[i - first_mutant] if i >= first_mutant else []:
                self.written[j].append(x[i][j])
        self.x, self.f = [x[i] for i in chosen], [f[i] for i in chosen]


BOXES = {
    "cube": ([-5] * 3, [5] * 3),
    "uneven": ([-5, 0, -20, 1, 0], [5, 40, 3, 9, 2]),
    "one variable": ([-40], [90]),
}


def check(cls, box, generations=10, **options):
    return Widows(bowl, *box, 20, improved=cls is IBWO, **options).check(cls(20, **options), generations)


@by_name([BWO, IBWO])
@pytest.mark.parametrize("box", BOXES.values(), ids=BOXES)
@pytest.mark.parametrize("rules", ["reference", "paper"])
def test_agrees_with_plain_loops(cls, box, rules):
    reached = check(cls, box, rules=rules)
    assert ("overwritten" in reached) == (rules == "reference" and len(box[0]) == 5)  # else K is 2
    assert reached >= {"mother lives", "mother eaten"}
    assert (reached >= {"pool", "pool too empty", "ring wrapped"}) == (cls is IBWO)


@by_name([BWO, IBWO])
@pytest.mark.parametrize("rules", ["reference", "paper"])
def test_the_invariant_variant_agrees_with_plain_loops(cls, rules):
    assert ("pool" in check(cls, ([-100] * 5, [100] * 5), invariant=True, rules=rules)) == (cls is IBWO)


@by_name([BWO, IBWO])
def test_the_rules_are_the_programs_unless_chosen(cls):
    assert cls().get_params()["rules"] == "reference"
    copies = [pickle.loads(pickle.dumps(one)) for one in (cls(), cls(rules="reference"))]
    assert [one.rules_given for one in copies] == [False, True]
    with pytest.raises(ValueError, match="rules must be one of 'reference', 'paper'"):
        cls(rules="program")


@by_name([BWO, IBWO])
def test_the_dead_make_up_the_number_and_breeders_may_mutate_twice(cls):
    options = {"procreation_rate": 0.2, "cannibalism_rate": 0.5, "mutation_rate": 0.3, "n_children": 3}
    assert "revived" in check(cls, BOXES["uneven"], **options)


@pytest.mark.parametrize("options", [{"mutation_rate": 0}, {"procreation_rate": 1, "n_children": 1}])
@by_name([BWO, IBWO])
def test_the_ends_of_the_ranges_keep_the_population_whole(cls, options):
    assert len(minimize(Logged(), cls(7, **options), ("n_gen", 5), seed=1).pop) == 7


def test_a_generation_costs_three_tenths_nd_plus_four_tenths_n():
    problem = Logged(n_var=10)
    minimize(problem, BWO(), ("n_gen", 3), seed=1)
    assert [len(batch) for batch in problem.batches] == [100, 340, 340]
