"""The cost of a study: python -m tests.benchmarks.study [workers|size]

`workers` times a `compare` of about a minute, start-up included, on one worker and on two in turn. `size`
makes 100,000 short runs, and prints the process's peak memory as they go and the time that the tables take.
Run both on an idle machine.
"""

import argparse
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from pymoo_bioinspired.study import Study, load_results

SIX = ["FDO", "IFDO", "AOA", "IAOA", "BWO", "IBWO"]
ROUNDS = 3


def workers(folder):
    plan = ["compare", "--algorithms", ",".join(SIX), "--problems", "classical", "--runs", "8"]
    seconds = {1: [], 2: []}
    for turn in range(ROUNDS):
        for jobs, times in seconds.items():
            options = ["--jobs", str(jobs), "--out", folder / f"{turn}-{jobs}.db"]
            start = time.perf_counter()
            subprocess.run(
                [sys.executable, "-m", "pymoo_bioinspired", *plan, *options], check=True, capture_output=True
            )
            times.append(time.perf_counter() - start)
            print(f"--jobs {jobs}: {times[-1]:.1f} s", flush=True)
    print(f"Speed-up, by the quickest of each: {min(seconds[1]) / min(seconds[2]):.2f}")


def size(folder):
    def progress(done, total):
        if done in (1_000, 10_000, 50_000, total):
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
            print(f"{done:,} runs: {peak:.0f} MB, {time.perf_counter() - start:.0f} s", flush=True)

    path, start = folder / "study.db", time.perf_counter()
    problems = [f"tf{number}" for number in range(1, 6)]
    Study(SIX[:4], problems, runs=5_000, termination=("n_eval", 60)).run(path, progress=progress)
    start = time.perf_counter()
    results = load_results(path)
    rows = sum(map(len, (results.summary(), results.pairwise("FDO"), results.ranks(), results.posthoc())))
    print(f"Loading and four tables, of {rows} rows: {time.perf_counter() - start:.1f} s")
    print(f"The file: {path.stat().st_size / 1e6:.0f} MB")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="?", choices=["workers", "size"])
    only = parser.parse_args().only
    for measure in (size, workers):
        if only in (None, measure.__name__):
            with tempfile.TemporaryDirectory() as folder:
                measure(Path(folder))


if __name__ == "__main__":
    main()
