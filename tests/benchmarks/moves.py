"""What each of Hybrid's moves is worth: python -m tests.benchmarks.moves [the ladder's options]

It runs the ladder with one move taken out at a time, and with the swarm replaced by invariant IFDO.
"""

import sys
from functools import partial

import numpy as np
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination

from pymoo_bioinspired import IFDO, Hybrid
from pymoo_bioinspired.hybrid.moves.descent import Descent
from pymoo_bioinspired.hybrid.moves.move import Move
from pymoo_bioinspired.hybrid.moves.swarm import Swarm
from pymoo_bioinspired.hybrid.schedule import Schedule

from .ladder.command import main

LANES_OF = {
    "descent": ("restart", "hop"),
    "covariance": ("near", "wide"),
    "axis": ("axis",),
    "swarm": ("swarm",),
    "hop": ("hop",),
    "restart": ("restart",),
    "levels": (),
}


class Nothing(Move):
    def __init__(self, search):
        super().__init__(search, search.best)
        self.done = True


class Scouts(Swarm):
    """Invariant IFDO, in the swarm's turns."""

    def __init__(self, search):
        Move.__init__(self, search)
        box = Problem(n_var=search.n_var, n_ieq_constr=1, xl=0, xu=1)
        seed = int(search.rng.integers(2**31))
        self.ifdo = IFDO(invariant=True).setup(box, termination=NoTermination(), seed=seed)

    def propose(self):
        self.asked = self.ifdo.ask()
        return self.asked.get("X")

    def receive(self, points):
        self._keep_best(points)
        violation = points.key.real if self.search.constrained else np.zeros(len(points))
        self.ifdo.tell(self.asked.set(F=points.values[:, :1], G=violation[:, None]))


class Changed(Schedule):
    def __init__(self, search, without):
        self.without = without
        super().__init__(search)

    def _shares(self):
        lanes = (
            () if self.without == "descent" and len(self.search.discrete) else LANES_OF.get(self.without, ())
        )
        return {name: share for name, share in super()._shares().items() if name not in lanes}

    def _local(self, start, rival=None):
        search = self.search
        if self.without == "levels" and len(search.real):
            return Descent(search, start, rival)
        if self.without == "descent" and len(search.discrete):
            search.real = search.real[:0]  # only the descent reads it
        elif self.without in ("descent", "levels"):
            return Nothing(search)
        return super()._local(start, rival)

    def _axis(self):
        return Nothing(self.search) if self.without == "axis" else super()._axis()

    def _new_run(self, lane, n_earlier):
        if lane == "swarm" and self.without == "L-SHADE":
            return Scouts(self.search)
        return super()._new_run(lane, n_earlier)


class Without(Hybrid):
    def __init__(self, without):
        super().__init__()
        self.without = without

    def _new_schedule(self, search, afresh):
        return Changed(search, self.without)


VARIANTS = {f"no-{move}": partial(Without, move) for move in LANES_OF} | {
    "IFDO-swarm": partial(Without, "L-SHADE")
}

if __name__ == "__main__":
    main(["--optimisers", "Hybrid", *VARIANTS, *sys.argv[1:]], VARIANTS)
