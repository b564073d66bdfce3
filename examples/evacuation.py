"""Place two doors for a crowd of your own, with queues simulated."""

import numpy as np
from pymoo.optimize import minimize

from pymoo_bioinspired import IFDO
from pymoo_bioinspired.problems import Evacuation
from pymoo_bioinspired.visualization import plot_evacuation

crowd = np.random.default_rng(1).uniform((1, 1), (8, 9), size=(60, 2))
problem = Evacuation(width=15, height=10, positions=crowd, n_doors=2, model="automaton")
result = minimize(problem, IFDO(20, invariant=True), ("n_eval", 600), seed=1)

print(f"Mean time to leave: {result.F[0]:.1f} s, with doors at {problem.doors(result.X).round(1).tolist()}")
plot_evacuation(problem, result.X).save("evacuation.png")
