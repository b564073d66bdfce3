"""Who climbs the ladder, and on which rungs."""

import ast
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from importlib import import_module

from pymoo.optimize import minimize

from .peers import mixed, pycma, slsqp
from .rungs import RUNGS

_BBOB = ("few", "d5", "d10", "d20", "coarse", "mixed")


@dataclass(frozen=True)
class Entrant:
    """`run(problem, seed)` minimises until the problem ends it.

    Attributes:
        rungs: Where it applies.
        libraries: For another project's optimiser, the packages whose versions its runs depend on.
        functions: For a slow peer, the only functions that it runs by default.
        n_instances: For a slow peer, the most instances that it runs by default.
        cached: Whether its runs are kept, as a peer's are.
    """

    name: str
    run: Callable
    rungs: tuple = field(default=tuple(RUNGS))
    libraries: tuple = ()
    functions: tuple | None = None
    n_instances: int | None = None
    cached: bool = True


def of_algorithm(name, make):
    """The entrant for a function that makes a pymoo algorithm."""
    return Entrant(name, partial(_minimize, make), cached=name in _OUR_PEERS)


def _minimize(make, problem, seed):
    minimize(problem, make(), ("n_eval", problem.budget), seed=seed, copy_algorithm=False)


def _make(path, **options):
    module, _, name = path.rpartition(".")
    return getattr(import_module(module), name)(**options)


_OUR_PEERS = {
    "IFDO-invariant": partial(_make, "pymoo_bioinspired.IFDO", invariant=True),
    "L-SHADE": partial(_make, "pymoo_bioinspired.baselines.LSHADE"),
}
_OURS = {"Hybrid": partial(_make, "pymoo_bioinspired.hybrid.Hybrid"), **_OUR_PEERS}
_PEERS = (
    Entrant("pycma", pycma.cma_es, (*_BBOB, "cec2013"), ("cma",)),
    Entrant("lq-CMA-ES", partial(pycma.cma_es, model=True), ("few",), ("cma",)),
    # Its differences see nothing in coarse values or on levels.
    Entrant("SLSQP", slsqp.slsqp, ("few", "d5", "d10", "g-few", "g"), ("scipy",)),
    Entrant("MixedVariableGA", mixed.mixed_ga, ("mixed",), ("pymoo",)),
    Entrant("TPE", mixed.tpe, ("mixed",), ("optuna",), functions=(1, 8, 15), n_instances=1),
)
NAMES = (*_OURS, *(peer.name for peer in _PEERS))


def entrant(text, variants=None):
    """The entrant for one of `NAMES`, a key of `variants`, or the path of a function that makes an algorithm.

    All but the peers take options, as in "Hybrid:batch_size=8".
    """
    name, _, written = text.partition(":")
    for peer in _PEERS:
        if peer.name.lower() == name.lower():
            if written:
                raise ValueError(f"{peer.name} takes no options")
            return peer
    makers = {key.lower(): make for key, make in (_OURS | (variants or {})).items()}
    if name.lower() not in makers and "." not in name:
        raise ValueError(f"Unknown optimiser {name!r}. Choose from {', '.join([*NAMES, *(variants or ())])}")
    return of_algorithm(text, partial(makers.get(name.lower(), partial(_make, name)), **_options(written)))


def _options(written):
    try:
        call = ast.parse(f"options({written})", mode="eval").body
        if not call.args:
            return {option.arg: ast.literal_eval(option.value) for option in call.keywords}
    except (SyntaxError, ValueError):
        pass
    raise ValueError(f"Write options as in Python, such as batch_size=8,invariant=True, not {written!r}")
