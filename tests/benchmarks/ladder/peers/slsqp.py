"""Sequential quadratic programming."""

import numpy as np
import scipy.optimize

from ..problems import EQUALITY_TOLERANCE

_STEP = 1.5e-8  # SciPy's own, but relative to a large coordinate
_MARGIN = 1e-7


def slsqp(problem, seed):
    """SciPy's SLSQP from random points, with forward differences.

    An equality is the band |h| ≤ 1e-4, and each constraint is aimed at from a margin inside. The margin and
    the tolerances are the best of 14 set-ups on instances 1 and 2; rescaling x or f did not help.
    """
    rng = np.random.default_rng(seed)
    low, high = problem.xl, problem.xu
    tolerance = 1e-7 if problem.has_constraints() else 1e-12
    known = {}

    def rows(points):
        """f and the slack of each constraint. A point is paid for once in a descent."""
        points = points.clip(low, high)
        new = [z for z in points if z.tobytes() not in known]
        if new:
            F, G, H = problem.evaluate(np.array(new), return_values_of=["F", "G", "H"])
            slack = np.hstack((-G, EQUALITY_TOLERANCE - H, EQUALITY_TOLERANCE + H)) - _MARGIN
            known.update(zip((z.tobytes() for z in new), np.hstack((F, slack)), strict=True))
        return np.array([known[z.tobytes()] for z in points])

    def row(z):
        return rows(z[None])[0]

    def slopes(z):
        steps = _STEP * np.maximum(1.0, np.abs(z))
        steps[z + steps > high] *= -1
        return (rows(z + np.diag(steps)) - row(z)).T / steps

    constraints = {"type": "ineq", "fun": lambda z: row(z)[1:], "jac": lambda z: slopes(z)[1:]}
    while True:
        known.clear()
        with np.errstate(all="ignore"):
            scipy.optimize.minimize(
                lambda z: row(z)[0],
                rng.uniform(low, high),
                jac=lambda z: slopes(z)[0].copy(),
                method="SLSQP",
                bounds=scipy.optimize.Bounds(low, high),
                constraints=constraints if problem.has_constraints() else (),
                options={"ftol": tolerance},
            )
