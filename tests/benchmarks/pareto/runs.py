"""The problems and algorithms of the benchmark on several objectives, and their runs, kept between calls."""

from functools import cache

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions

from pymoo_bioinspired import ParetoFDO

POP_SIZE, EVALUATIONS = 100, 10_000
OURS = "ParetoFDO"

# A name such as "dtlz2/5" gives the number of objectives.
SETS = {
    "main": "zdt1 zdt2 zdt3 zdt4 zdt6 dtlz1 dtlz2 dtlz7 wfg4/3 wfg6/3 wfg9/3 bnh osy tnk welded_beam truss2d "
    "carside mw3 ctp2",
    "held-out": "dtlz4 dtlz6 wfg1/2 wfg2/3 wfg8/2 kursawe ctp7 mw2 mw7 c2dtlz2",
    "many": "dtlz1/5 dtlz2/5 dtlz3/5 dtlz4/5 dtlz7/5 dtlz1/8 dtlz2/8 dtlz3/8 dtlz4/8 dtlz7/8",
}
PEERS = {"main": ("NSGA-II", "SMS-EMOA", "NSGA-III"), "many": ("NSGA-III",)}
PEERS["held-out"] = PEERS["main"]
# The variables that set a DTLZ point's distance from the front, as its authors advise.
DISTANCE_VARIABLES = {"dtlz1": 5, "dtlz7": 20}


def problem_named(name):
    family, _, n_obj = name.partition("/")
    if not n_obj:
        return get_problem(family)
    n_obj = int(n_obj)
    n_var = 12 if family.startswith("wfg") else n_obj - 1 + DISTANCE_VARIABLES.get(family, 10)
    return get_problem(family, n_var=n_var, n_obj=n_obj)


@cache
def directions(n_obj):
    """One for each member, which the usual lattice cannot give above two objectives."""
    if n_obj == 2:
        return get_reference_directions("das-dennis", 2, n_partitions=POP_SIZE - 1)
    return get_reference_directions("energy", n_obj, POP_SIZE, seed=1)


def algorithm_named(name, n_obj):
    if name == "NSGA-III":
        return NSGA3(directions(n_obj), pop_size=POP_SIZE)
    if name == OURS:
        return ParetoFDO(POP_SIZE)
    return {"NSGA-II": NSGA2, "SMS-EMOA": SMSEMOA}[name](POP_SIZE)


def run(algorithm, name, seed, n_eval):
    """The feasible members at the end. NSGA-III's own result leaves out some that are not dominated."""
    problem = problem_named(name)
    result = minimize(problem, algorithm_named(algorithm, problem.n_obj), ("n_eval", n_eval), seed=seed)
    F, feasible = result.pop.get("F", "feas")
    return F[feasible]


def fronts(algorithm, name, seeds, n_eval, folder):
    """One front for each seed. The peers' are kept in `folder`, since they take most of the time."""
    if algorithm == OURS or folder is None:
        return [run(algorithm, name, seed, n_eval) for seed in seeds]
    folder.mkdir(parents=True, exist_ok=True)
    paths = [folder / f"{algorithm}-{name.replace('/', '-')}-{n_eval}-{seed}.npy" for seed in seeds]
    for seed, path in zip(seeds, paths, strict=True):
        if not path.exists():
            np.save(path, run(algorithm, name, seed, n_eval))
    return [np.load(path) for path in paths]
