"""Times one mealpy algorithm for speed.py. It runs in a venv of its own, as mealpy pins an older NumPy."""

import sys
import time

from mealpy import FloatVar
from mealpy.physics_based.ArchOA import OriginalArchOA
from mealpy.swarm_based.FDO import OriginalFDO


def main(name, n_var, pop_size, generations):
    calls = 0

    def sphere(x):
        nonlocal calls
        calls += 1
        z = x - 30
        return z @ z

    bounds = FloatVar(lb=[-100] * n_var, ub=[100] * n_var)
    model = {"FDO": OriginalFDO, "Archimedes": OriginalArchOA}[name](epoch=generations, pop_size=pop_size)
    start = time.process_time()
    model.solve({"obj_func": sphere, "bounds": bounds, "minmax": "min", "log_to": None}, seed=1)
    print((time.process_time() - start) / calls)


if __name__ == "__main__":
    main(sys.argv[1], *map(int, sys.argv[2:]))
