"""Whether DA's synchronous update costs it anything: python -m tests.benchmarks.dragonfly

Prints the median of 15 runs of our DA, and of a plain loop in which each agent sees the moves before its own.
"""

import numpy as np
from pymoo.optimize import minimize

from pymoo_bioinspired import get_problem
from pymoo_bioinspired.baselines import DA
from pymoo_bioinspired.core.draws import levy

SIZE, GENERATIONS, SEEDS = 30, 500, range(15)


def in_turn(problem, seed):
    rng, (low, high), n_var = np.random.default_rng(seed), problem.bounds(), problem.n_var
    X, V = rng.uniform(low, high, (2, SIZE, n_var))
    least, most, enemy, limit = np.inf, -np.inf, np.zeros(n_var), (high - low) / 10
    for tau in np.arange(1, GENERATIONS + 1) / GENERATIONS:
        radius, inertia, m = (high - low) * (0.25 + 2 * tau), 0.9 - 0.5 * tau, max(0, 0.1 - 0.2 * tau)
        s, a, c, food_weight = 2 * rng.random(4) * (m, m, m, 1)
        f = problem.evaluate(X)[:, 0]
        if f.min() < least:
            least, food = f.min(), X[f.argmin()].copy()
        inside = np.where(((low < X) & (high > X)).all(axis=1), f, -np.inf)
        if inside.max() > most:
            most, enemy = inside.max(), X[inside.argmax()].copy()
        for x, v in zip(X, V, strict=True):
            near = ((abs(X - x) > 0) & (abs(X - x) <= radius)).all(axis=1)
            S, A, C = 0, v, 0
            if near.sum() >= 2:
                S, A, C = -(X[near] - x).sum(axis=0), V[near].mean(axis=0), X[near].mean(axis=0) - x
            if (abs(food - x) <= radius).all():
                E = (enemy + x) * (abs(enemy - x) <= radius).all()
                v[:] = (inertia * v + s * S + a * A + c * C + food_weight * (food - x) + m * E).clip(
                    -limit, limit
                )
            elif near.sum() >= 2:
                v[:] = (inertia * v + (rng.random((3, n_var)) * (A, C, S)).sum(axis=0)).clip(-limit, limit)
            else:
                v[:] = 0
                x += x * levy(rng, (n_var,))
            x[:] = (x + v).clip(low, high)
    return least


if __name__ == "__main__":
    for shift in (30, 0):
        problem = get_problem("tf1", shift=shift)
        ours = np.median(
            [minimize(problem, DA(SIZE), ("n_gen", GENERATIONS), seed=seed).F[0] for seed in SEEDS]
        )
        print(
            f"Shift {shift}: {ours:.3g} synchronously, "
            f"{np.median([in_turn(problem, s) for s in SEEDS]):.3g} in turn"
        )
