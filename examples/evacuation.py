"""Place two doors for a crowd of your own, with queues simulated."""

import numpy as np
from pymoo.optimize import minimize

from pymoo_bioinspired import IFDO
from pymoo_bioinspired.problems import Evacuation
from pymoo_bioinspired.visualization import plot_evacuation

rng = np.random.default_rng(1)
crowd, ages = rng.uniform((1, 1), (8, 9), size=(60, 2)), rng.integers(20, 70, size=60)
problem = Evacuation(width=15, height=10, positions=crowd, ages=ages, n_doors=2, model="automaton")
result = minimize(problem, IFDO(20, invariant=True), ("n_eval", 600), seed=1)

print(f"Mean time to leave: {result.F[0]:.1f} s, with doors at {problem.doors(result.X).round(1).tolist()}")
plot_evacuation(problem, result.X).save("evacuation.png")
