import numpy as np
from pymoo.core.problem import Problem
from pymoo.optimize import minimize

from pymoo_bioinspired import FDO
from pymoo_bioinspired.visualization import Recorder


class Function(Problem):
    """A vectorised objective on [-5, 5]^D, with an optional constraint, that counts its evaluations."""

    def __init__(self, f, g=None, n_var=2):
        super().__init__(n_var=n_var, n_ieq_constr=int(g is not None), xl=-5.0, xu=5.0)
        self.f, self.g, self.calls = f, g, 0

    def _evaluate(self, x, out, *args, **kwargs):
        self.calls += len(x)
        out["F"] = self.f(x)
        if self.g:
            out["G"] = self.g(x)


def sphere(x):
    return np.sum(x * x, axis=1)


def recorded(problem, algorithm=None, n_gen=10, recorder=None, **options):
    recorder = recorder or Recorder()
    algorithm = algorithm or FDO(pop_size=8)
    return minimize(problem, algorithm, ("n_gen", n_gen), seed=1, callback=recorder, **options), recorder


def rendered(plot):
    """The plot's axes after a real draw, which is when bad text and bad scales raise."""
    plot.fig.draw_without_rendering()
    return plot.ax
