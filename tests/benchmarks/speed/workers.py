"""How much sooner several workers finish `solve`: a program that sleeps half a second, by the wall clock."""

import argparse
import os
import tempfile
import time
from pathlib import Path

from pymoo_bioinspired import load_journal, solve
from pymoo_bioinspired.solving import Program

PAUSE = 0.5
VARIABLES = dict.fromkeys("abcd", (-5.0, 5.0))
ROSENBROCK = "100 * (b - a * a)^2 + (1 - a)^2 + 100 * (d - c * c)^2 + (1 - c)^2"
SCRIPT = (
    f"sleep {PAUSE}; exec awk -v a=$1 -v b=$2 -v c=$3 -v d=$4 'BEGIN {{ printf \"%.17g\", {ROSENBROCK} }}'"
)


def measure(n_workers, evals):
    """The seconds of the whole call, with the start of the workers, and the best f."""
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        program = Program(["sh", "-c", SCRIPT, "sh", *(f"{{{name}}}" for name in VARIABLES)])
        start = time.perf_counter()
        result = solve(program, VARIABLES, evals=evals, n_jobs=n_workers, journal="journal.db")
        seconds = time.perf_counter() - start
        assert load_journal("journal.db")["status"].tolist() == ["ok"] * evals
        os.chdir(Path(folder).parent)
    return seconds, result.F[0]


def main(arguments):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--evals", type=int, default=320)
    parser.add_argument("--workers", type=int, nargs="+", default=[1, 8, 32])
    options = parser.parse_args(arguments)
    print(f"{options.evals} calls of {PAUSE} s on {os.cpu_count()} cores\n")
    print("| Workers | Seconds | Speed-up | Best f | Load average |\n|--:|--:|--:|--:|--:|")
    first = None
    for n_workers in options.workers:
        seconds, best = measure(n_workers, options.evals)
        first = first or seconds
        load = os.getloadavg()[0]
        print(
            f"| {n_workers} | {seconds:.1f} | {first / seconds:.1f} | {best:.3g} | {load:.1f} |", flush=True
        )
