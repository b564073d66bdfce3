"""The cost of a study: python -m tests.benchmarks.study [workers|size]

`workers` times one study of about a minute on one worker and on two. `size` makes 100,000 short runs, and
prints the process's peak memory as they go and the time that the tables take. Run both on an idle machine.
"""

import argparse
import resource
import tempfile
import time
from pathlib import Path

from pymoo_bioinspired.study import Study, load_results

SIX = ["FDO", "IFDO", "AOA", "IAOA", "BWO", "IBWO"]


def workers(folder):
    study, seconds = Study(SIX, ["classical"], runs=10, termination=("n_eval", 15_000)), {}
    for n_jobs in (1, 2):
        start = time.perf_counter()
        results = study.run(folder / f"{n_jobs}.db", n_jobs=n_jobs)
        seconds[n_jobs] = time.perf_counter() - start
        print(f"{len(results.runs):,} runs on {n_jobs} workers: {seconds[n_jobs]:.1f} s", flush=True)
    print(f"Speed-up: {seconds[1] / seconds[2]:.2f}")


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
