"""CMA-ES as its author implements it."""

import numpy as np

from ..problems import MixedBBOB


def cma_es(problem, seed, *, model=False):
    """pycma from random points, doubling its population each time. With `model`, lq-CMA-ES (Hansen 2019)."""
    import cma

    rng = np.random.default_rng(seed)
    low, high, integers, values = _as_box(problem)
    options = {"bounds": [low, high], "CMA_stds": high - low, "integer_variables": integers, "verbose": -9}
    while True:
        start = low + (high - low) * rng.uniform(0.1, 0.9, len(low))
        search = cma.CMAEvolutionStrategy(start, 0.2, options | {"seed": int(rng.integers(1, 2**31))})
        surrogate = cma.fitness_models.SurrogatePopulation(lambda x: values([x])[0]) if model else None
        while not search.stop():
            points = search.ask()
            search.tell(points, (surrogate if model else values)(points))
            if model:
                search.inject([surrogate.model.xopt])
        options["popsize"] = 2 * search.popsize


def _as_box(problem):
    """The bounds, the whole-numbered variables and the objective, with a choice as its option's place."""
    if not isinstance(problem, MixedBBOB):
        return problem.xl, problem.xu, [], lambda points: problem.evaluate(np.array(points)).ravel().tolist()
    options = [problem.OPTIONS] * 2 + [range(16)] * 4
    low = np.array([-0.499] * 6 + [-5.0] * 4)
    high = np.array([len(levels) - 0.501 for levels in options] + [5.0] * 4)

    def named(x):
        whole = [levels[round(value)] for levels, value in zip(options, x, strict=False)]
        return dict(zip(problem.vars, [*whole, *x[6:]], strict=True))

    return low, high, list(range(6)), lambda points: problem.evaluate([*map(named, points)]).ravel().tolist()
