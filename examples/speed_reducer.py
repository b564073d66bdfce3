"""Design Golinski's speed reducer: a gearbox with a whole number of teeth, six lengths and eleven limits."""

from pymoo.optimize import minimize

from pymoo_bioinspired import Hybrid, get_problem

problem = get_problem("eng-speed-reducer")
result = minimize(problem, Hybrid(), ("n_eval", 2000), seed=1)

design = problem.describe(result.X)
print(design)
print(f"\nThe best known weight is {problem.pareto_front().item():.3f}.")

print("\nRoom that is left under the other limits:")
for constraint in design.constraints:
    if not constraint.binds:
        print(f"{-constraint.value:6.1%}  {constraint.meaning}")
