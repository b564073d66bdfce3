"""One run each of our algorithms and pymoo's GA, PSO and DE, drawn with pymoo's own visualization.

One run proves nothing: study.py makes a comparison that can be defended.
"""

import numpy as np
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.algorithms.soo.nonconvex.pso import PSO
from pymoo.optimize import minimize
from pymoo.visualization.scatter import Scatter

from pymoo_bioinspired import IAOA, IBWO, IFDO, get_problem

problem = get_problem("tf10")
plot = Scatter(title="Ackley's function", labels=["Evaluations", "log10 of the best value"], legend=True)

for algorithm in (IFDO(), IAOA(), IBWO(), GA(), PSO(), DE()):
    curve = []

    def record(running, curve=curve):
        curve.append((running.evaluator.n_eval, np.log10(running.opt[0].F[0])))

    result = minimize(problem, algorithm, ("n_eval", 4000), seed=1, callback=record)
    name = type(algorithm).__name__
    print(f"{name:5} f = {result.F[0]:<9.3g} in {result.exec_time:.2f} s")
    plot.add(np.array(curve), plot_type="line", label=name)

plot.save("beside_pymoo.png")
