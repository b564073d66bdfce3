"""Trade an antenna's sidelobe level against its beamwidth, draw the front, and pick a design from it."""

from pymoo.optimize import minimize

from pymoo_bioinspired import ParetoFDO, get_problem
from pymoo_bioinspired.visualization import plot_front

WIDEST_BEAM = 10.5  # degrees

problem = get_problem("antenna", n_obj=2, encoding="gaps")
result = minimize(problem, ParetoFDO(), ("n_eval", 5_000), seed=1)

# The front is in the order of the sidelobe level, so the first beam that is narrow enough has the lowest.
row = (result.F[:, 1] <= WIDEST_BEAM).nonzero()[0][0]
print(f"Of {len(result.F)} designs, the best with a beam of at most {WIDEST_BEAM} degrees:")
print(problem.describe(result.X[row]))

plot_front(
    {"ParetoFDO": result, "Even spacing": [problem.evaluate(problem.even_layout())]},
    names=["Peak sidelobe level (dB)", "Half-power beamwidth (degrees)"],
    chosen=result.F[row],
    title="Antenna array: lower sidelobes cost a wider beam",
).save("antenna_front.png", dpi=110)
