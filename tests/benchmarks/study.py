"""The cost of a study: python -m tests.benchmarks.study [overhead|size|workers]

`overhead` sets a study beside the same calls of `minimize`. `size` makes 20,000 short runs, and prints the
peak memory as they go. `workers` gives the rate of runs that only wait, so that it needs no idle cores.
"""

import argparse
import resource
import tempfile
import time
from pathlib import Path

from pymoo.optimize import minimize
from pymoo.problems.functional import FunctionalProblem

from pymoo_bioinspired import IFDO, get_problem
from pymoo_bioinspired.study import Study, load_results

ROUNDS = 5


def processor_seconds(action):
    start = time.process_time()
    action()
    return time.process_time() - start


def overhead(folder):
    problem, budget, runs = get_problem("tf9"), ("n_eval", 15_000), 10
    study = Study(["IFDO"], [problem], runs=runs, termination=budget)
    rounds = [
        (
            processor_seconds(lambda: [minimize(problem, IFDO(), budget, seed=seed) for seed in range(runs)]),
            processor_seconds(lambda turn=turn: study.run(folder / f"{turn}.db")),
        )
        for turn in range(ROUNDS)
    ]
    plain, stored = (1e3 * min(times) / runs for times in zip(*rounds, strict=True))
    print(f"A run of IFDO on tf9: {plain:.0f} ms by minimize, {stored:.0f} ms in a study")


def size(folder):
    def progress(done, total):
        if done in (1_000, 10_000, total):
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
            print(f"{done:,} runs: {peak:.0f} MB, {time.process_time() - start:.0f} s", flush=True)

    def tables():
        results = load_results(path)
        return results.summary(), results.pairwise("FDO"), results.ranks(), results.posthoc()

    path, start = folder / "study.db", time.process_time()
    names = "FDO,IFDO,AOA,IAOA", "tf1,tf2,tf3,tf4,tf5"
    Study(*names, runs=1_000, termination=("n_eval", 60)).run(path, progress=progress)
    print(f"Loading and four tables: {processor_seconds(tables):.1f} s")
    print(f"The file: {path.stat().st_size / 1e6:.1f} MB")


def workers(folder):
    pause, jobs, runs, ends = 0.5, 4, 240, []
    problem = FunctionalProblem(1, lambda x: time.sleep(pause) or x[0], xl=0, xu=1)
    study = Study(["FDO"], [problem], runs=runs, termination=("n_eval", 1))
    study.run(folder / "study.db", n_jobs=jobs, progress=lambda done, total: ends.append(time.perf_counter()))
    rate = (runs // 2) / (ends[-1] - ends[runs // 2])  # the second half, when all have started
    print(f"{jobs} workers, on runs of {pause} s: {rate * pause:.1f} times the rate of one process")


def main():
    measures = {measure.__name__: measure for measure in (overhead, size, workers)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="?", choices=list(measures))
    only = parser.parse_args().only
    for name in [only] if only else measures:
        with tempfile.TemporaryDirectory() as folder:
            measures[name](Path(folder))


if __name__ == "__main__":
    main()
