"""Time the 28 CEC2013 functions against pygmo's C++: python -m tests.benchmarks.cec2013

Both get the same random points through their public calls: `evaluate` on a batch, and pygmo's `fitness` on
each row. Times are the process's CPU time on one thread, the least of several rounds.
"""

import argparse
import sys
import time

import numpy as np
import pygmo
from threadpoolctl import threadpool_limits

from pymoo_bioinspired.problems import get_problem, get_suite

TARGET = 0.25


def cpu_seconds(evaluate, batches):
    start = time.process_time()
    for batch in batches:
        evaluate(batch)
    return time.process_time() - start


def microseconds_a_point(number, batches, rounds):
    n_var = batches.shape[2]
    ours = get_problem(f"cec2013-f{number}", n_var=n_var)
    theirs = pygmo.problem(pygmo.cec2013(number, n_var))
    calls = (ours.evaluate, lambda batch: [theirs.fitness(x) for x in batch])
    seconds = [[cpu_seconds(call, batches) for call in calls] for _ in range(rounds)]
    return np.min(seconds, axis=0) / batches[..., 0].size * 1e6


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--n-var", type=int, default=30)
    parser.add_argument("--batch", type=int, default=50)
    parser.add_argument("--rounds", type=int, default=5)
    options = parser.parse_args()
    shape = (max(1000 // options.batch, 1), options.batch, options.n_var)
    batches = np.random.default_rng(1).uniform(-100, 100, shape)

    print(f"µs a point, D = {options.n_var}, batches of {options.batch}")
    print(f"{'':12}{'ours':>9}{'pygmo':>9}{'ratio':>8}")
    totals = np.zeros(2)
    with threadpool_limits(1):
        for number, name in enumerate(get_suite("cec2013"), start=1):
            ours, theirs = microseconds_a_point(number, batches, options.rounds)
            totals += ours, theirs
            print(f"{name:12}{ours:9.2f}{theirs:9.2f}{ours / theirs:8.3f}")
    ratio = totals[0] / totals[1]
    print(f"{'all 28':12}{totals[0]:9.2f}{totals[1]:9.2f}{ratio:8.3f}  (target: at most {TARGET})")
    return int(ratio > TARGET)


if __name__ == "__main__":
    sys.exit(main())
