"""Design the antenna array with IFDO, and draw its pattern."""

from pymoo.optimize import minimize

from pymoo_bioinspired import IFDO, get_problem
from pymoo_bioinspired.visualization import plot_antenna

problem = get_problem("antenna")
result = minimize(problem, IFDO(), seed=1)

print(f"Peak sidelobe: {result.F[0]:.2f} dB")
print("Element positions in wavelengths:", problem.positions(result.X).round(3))
plot_antenna(problem, result.X).save("antenna.png", dpi=110)
