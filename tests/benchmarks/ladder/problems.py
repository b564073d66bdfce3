"""The ladder's problems: pymoo problems that note their best feasible true value against evaluations."""

import ioh
import numpy as np
from pymoo.core.problem import Problem
from pymoo.core.variable import Choice, Integer, Real
from pymoo.problems import get_problem as get_pymoo_problem

from pymoo_bioinspired import get_problem

EQUALITY_TOLERANCE = 1e-4

# The best known values under |h| ≤ 1e-4 (Liang et al. 2006), since pymoo's own are too high on g3, g5, g13,
# g18 and g23. pymoo's g11 has an inequality, so its optimum is 0.75 and not 0.7499. The value for g17 is that
# of the report's point under the report's printed formula, which pymoo follows. g20 has no known solution.
G_OPTIMA = {
    1: -15.0,
    2: -0.8036191042,
    3: -1.0005001000,
    4: -30665.5386717834,
    5: 5126.4967140071,
    6: -6961.8138755802,
    7: 24.3062090681,
    8: -0.0958250415,
    9: 680.6300573745,
    10: 7049.2480205286,
    11: 0.75,
    12: -1.0,
    13: 0.0539415140,
    14: -47.7648884595,
    15: 961.7150222899,
    16: -1.9051552586,
    17: 8853.5340164357,
    18: -0.8660254038,
    19: 32.6555929502,
    21: 193.7245100700,
    22: 236.4309755040,
    23: -400.0551,
    24: -5.5080132716,
}


class Finished(Exception):
    """Raised by a problem with `stop` set, once more evaluations cannot change its score."""


class Scored(Problem):
    """A problem that keeps `trace`: (evaluations, error) at each improvement within `budget`.

    The error is the best feasible true value less `optimum`, over `scale`. `targets` are falling errors.
    """

    def __init__(self, optimum, scale=1.0, **settings):
        super().__init__(**settings)
        self.optimum, self.scale = optimum, scale
        self.budget, self.targets, self.stop = np.inf, np.zeros(1), False
        self.n_eval, self.error, self.trace = 0, np.inf, []

    def hits(self):
        """The evaluation at which each target was first reached; infinite if it never was."""
        counts, errors = np.array([*self.trace, (np.inf, -np.inf)]).T
        return counts[np.searchsorted(-errors, -self.targets)]

    def score(self):
        """The share of the targets that were reached."""
        return float(np.mean(self.error <= self.targets))

    def _note(self, values):
        """Count a batch, from the list of its true values with infinity for an infeasible point."""
        for count, value in enumerate(values, start=self.n_eval + 1):
            error = (value - self.optimum) / self.scale
            if error < self.error and count <= self.budget:
                self.error = error
                self.trace.append((count, error))
        self.n_eval += len(values)
        if self.stop and (self.n_eval >= self.budget or self.error <= self.targets[-1]):
            raise Finished


class BBOB(Scored):
    """A noiseless BBOB function. With `digits`, the optimiser sees only so many significant digits."""

    def __init__(self, function, instance, n_var=10, digits=None):
        self.function, self.digits = ioh.get_problem(function, instance, n_var), digits
        super().__init__(self.function.optimum.y, n_var=n_var, xl=-5.0, xu=5.0)

    def _evaluate(self, x, out, *args, **kwargs):
        values = self.function(x.tolist())
        self._note(values)
        if self.digits:
            values = [float(f"{value:.{self.digits}g}") for value in values]
        out["F"] = np.array(values)


class MixedBBOB(Scored):
    """A BBOB function of two choices of 5 levels, four integers of 16 levels and four reals.

    `levels` holds each discrete variable's coordinates, by its integer or by its option's place.
    """

    OPTIONS = "abcde"

    def __init__(self, function, instance):
        self.function = ioh.get_problem(function, instance, 10)
        best = self.function.optimum.x
        rng = np.random.default_rng([function, instance])
        self.levels = [rng.permutation(_levels(5, x)).tolist() for x in best[:2]]
        self.levels += [_levels(16, x).tolist() for x in best[2:6]]
        variables = {f"c{i}": Choice(options=list(self.OPTIONS)) for i in (0, 1)}
        variables |= {f"i{i}": Integer(bounds=(0, 15)) for i in range(2, 6)}
        variables |= {f"r{i}": Real(bounds=(-5.0, 5.0)) for i in range(6, 10)}
        super().__init__(self.function.optimum.y, vars=variables)
        # A table refuses whatever is not a level, such as 2.5 or −1.
        tables = [dict(zip(self.OPTIONS, levels, strict=True)) for levels in self.levels[:2]]
        tables += [dict(enumerate(levels)) for levels in self.levels[2:]]
        self._discrete, self._real = list(zip(variables, tables, strict=False)), list(variables)[6:]

    def coordinates(self, x):
        """The BBOB point for a dict of values."""
        return [table[x[name]] for name, table in self._discrete] + [float(x[name]) for name in self._real]

    def _evaluate(self, x, out, *args, **kwargs):
        values = self.function([self.coordinates(point) for point in ([x] if isinstance(x, dict) else x)])
        self._note(values)
        out["F"] = np.array(values)


def _levels(count, best):
    """Evenly spaced over a width of 8, moved by the least that makes one of them `best`."""
    grid = np.linspace(-4, 4, count)
    return best + (grid - grid[np.abs(grid - best).argmin()])


class Constrained(Scored):
    """One of pymoo's g1 to g24."""

    def __init__(self, number):
        inner = get_pymoo_problem(f"g{number}")
        self._formulas = _g12 if number == 12 else inner._evaluate
        sizes = {name: getattr(inner, name) for name in ("n_var", "n_ieq_constr", "n_eq_constr", "xl", "xu")}
        super().__init__(G_OPTIMA[number], max(1.0, abs(G_OPTIMA[number])), **sizes)

    def _evaluate(self, x, out, *args, **kwargs):
        with np.errstate(all="ignore"):
            self._formulas(x, out)
        feasible = np.ones(len(x), dtype=bool)
        if self.n_ieq_constr:
            out["G"] = _columns(out["G"])
            feasible &= (out["G"] <= 0).all(axis=1)
        if self.n_eq_constr:
            out["H"] = _columns(out["H"])
            feasible &= (np.abs(out["H"]) <= EQUALITY_TOLERANCE).all(axis=1)
        out["F"] = out["F"].ravel()
        self._note(np.where(feasible, out["F"], np.inf).tolist())


def _columns(values):
    return np.column_stack(values) if isinstance(values, list) else values.reshape(len(values), -1)


def _g12(x, out):
    """pymoo's values, from the nearest of the 729 balls. Its loop over them all takes 10 ms a call."""
    out["F"] = -1 + 0.01 * ((x - 5) ** 2).sum(axis=1)
    out["G"] = ((x - np.rint(x).clip(1, 9)) ** 2).sum(axis=1) - 0.0625


class CEC2013(Scored):
    """A CEC2013 function of ten variables."""

    def __init__(self, number):
        self._inner = get_problem(f"cec2013-f{number}", n_var=10)
        super().__init__(self._inner.pareto_front().item(), n_var=10, xl=self._inner.xl, xu=self._inner.xu)

    def _evaluate(self, x, out, *args, **kwargs):
        self._inner._evaluate(x, out)
        self._note(out["F"].tolist())
