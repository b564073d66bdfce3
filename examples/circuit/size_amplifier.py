"""Size a transistor amplifier with ngspice, which must be installed (Debian: apt install ngspice).

The netlist amplifier.cir is a template: each call gets a copy with the values filled in. Stop this script at
any moment, and it resumes from amplifier.db. For a page to hand on:

    pymoo-bioinspired report amplifier.db --out amplifier.html
"""

from pathlib import Path

from pymoo_bioinspired import solve
from pymoo_bioinspired.solving import Program
from pymoo_bioinspired.variables import LogReal, Stepped

E12 = (10, 12, 15, 18, 22, 27, 33, 39, 47, 56, 68, 82)
catalogue = [value * decade for decade in (10, 100, 1000) for value in E12]  # 100 Ω to 82 kΩ

variables = {
    "r_collector": Stepped(values=catalogue),
    "r_emitter": Stepped(values=catalogue),
    "r_bias": LogReal(bounds=(47e3, 2e6)),
    "c_bypass": LogReal(bounds=(1e-7, 1e-4)),
}
# ngspice signs off after its results, so the netlist writes them to a file, which is printed last.
ngspice = Program(
    ["sh", "-c", "ngspice -b amplifier.cir && cat answer.txt"],
    templates=[Path(__file__).with_name("amplifier.cir")],
)

result = solve(ngspice, variables, constraints=2, evals=150, n_jobs=2, timeout=30, journal="amplifier.db")

for name, value in result.X.items():
    print(f"{name:<12} {value:.6g}")
print(f"Supply power {result.F[0]:.4f} mW, least gain {26 - result.G[0]:.2f} dB")
print(f"The best call's netlist is in {result.folder}")
