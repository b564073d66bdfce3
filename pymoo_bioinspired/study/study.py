"""A comparison: every algorithm on every problem, several times."""

import os
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, closing
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from pymoo.core.algorithm import Algorithm
from pymoo.core.problem import Problem

from ..core.checks import check_flag, check_int
from .planning.plan import algorithm_entries, problem_entries
from .running.cluster import connected, run_on_cluster
from .running.execution import Task, run_seed
from .running.local import Runner, run_here, run_on_workers
from .running.serialisation import pack
from .storage.database import Database
from .storage.writer import Store

if TYPE_CHECKING:
    from .results import Results

MAX_RUNS = 10_000_000
MAX_JOBS = 1_024
# Matches the warning of `Study.run`, for callers that report the failures themselves.
FAILURE_WARNING = r"[\d,]+ of [\d,]+ runs failed"


class Study:
    """Runs every algorithm on every problem several times, and keeps each run as it ends.

    Args:
        algorithms: Names such as "IFDO" or "PSO:pop_size=40", pymoo algorithms, or a dict from labels to
            either.
        problems: Names of problems or suites, with options in the same form, pymoo problems, or a dict from
            labels to either.
        runs: The number of runs of each algorithm on each problem.
        termination: A pair such as `("n_gen", 500)`, a pymoo `Termination`, or a dict from each algorithm's
            label to its own. Under a limit of evaluations, whatever an algorithm evaluates past it does not
            count.
        seed: Each run's seed follows from this and the run's number alone.

    Raises:
        ValueError: A name is unknown, a label is used twice, or a value is out of range.
        TypeError: An option is unknown, or a value is of the wrong kind.
    """

    def __init__(
        self,
        algorithms: Iterable[str | Algorithm] | Mapping[str, str | Algorithm],
        problems: Iterable[str | Problem] | Mapping[str, str | Problem],
        *,
        runs: int = 30,
        termination: Any = ("n_eval", 15_000),
        seed: int = 1,
    ) -> None:
        self._runs = check_int("runs", runs, 1, MAX_RUNS)
        self._seed = check_int("seed", seed, 0, 2**63 - 1)
        self._algorithms = algorithm_entries(algorithms, termination)
        self._problems = problem_entries(problems)
        if (total := self._runs * len(self._algorithms) * len(self._problems)) > MAX_RUNS:
            raise ValueError(f"A study can have at most {MAX_RUNS:,} runs in all, not {total:,}.")

    def run(
        self,
        path: str | os.PathLike[str] | None = None,
        *,
        n_jobs: int = 1,
        client: Any = None,
        progress: Callable[[int, int], object] | None = None,
        accept_changes: bool = False,
    ) -> "Results":
        """Make the runs that the file lacks, and those that failed before.

        A run that raises is stored as failed, the others go on, and a warning follows at the end.

        Args:
            path: The study's SQLite file, which is created or extended. Without it, results stay in memory.
            n_jobs: The number of processes on this machine; -1 is one a core.
            client: A Dask `Client`, or a scheduler's address, to run on a cluster instead.
            progress: Called with the number of runs done and the number in all: first with those found in the
                file, then after each run is stored.
            accept_changes: Keep a label's runs although its object has changed, because you know that the
                change alters no result. A changed termination, seed or number of variables is still refused.

        Returns:
            The results of this study's algorithms, problems and runs. `load_results` gives the whole file.

        Raises:
            ValueError: The file is not a study, has a newer format, or has other settings under one of the
                labels. It is left untouched.
        """
        check_flag("accept_changes", accept_changes)
        if progress is not None and not callable(progress):
            raise TypeError(f"progress must be a function of (done, total), not {progress!r}")
        database = Database(path)
        with ExitStack() as stack:
            runner = self._runner(n_jobs, client, stack)
            connection = stack.enter_context(database.connect(create=True))
            store = Store(database, connection, self._algorithms, self._problems)
            store.register(self._seed, self._runs, accept_changes)
            stack.callback(store.forget_state)
            self._fill(store, runner, progress or (lambda done, total: None))
        return self._results(database)

    def _runner(self, n_jobs: int, client: Any, stack: ExitStack) -> Runner:
        if check_int("n_jobs", n_jobs, -1, MAX_JOBS) == 0:
            raise ValueError("n_jobs must be at least 1, or -1 for one process a core")
        if client is not None and n_jobs != 1:
            raise ValueError("Give either n_jobs or a cluster, not both.")
        if client is None and n_jobs == 1:
            return partial(run_here, self._algorithms, self._problems)
        parcels = pack(self._algorithms), pack(self._problems)
        if client is not None:
            return partial(run_on_cluster, *parcels, stack.enter_context(connected(client)))
        return partial(run_on_workers, *parcels, n_jobs)

    def _fill(self, store: Store, runner: Runner, progress: Callable[[int, int], object]) -> None:
        finished = store.finished(self._runs)
        done, total = sum(int(mask.sum()) for mask in finished.values()), self._runs * len(finished)
        progress(done, total)
        if done == total:
            return
        with closing(runner(self._missing(finished))) as outcomes:
            for outcome in outcomes:
                store.add(outcome)
                done += 1
                progress(done, total)

    def _missing(self, finished: dict[tuple[str, str], np.ndarray]) -> Iterator[Task]:
        # Every pair's first run comes before any second, so that an unfinished study is balanced and the
        # time so far predicts the rest.
        for run in range(1, self._runs + 1):
            seed = run_seed(self._seed, run)
            yield from (Task(*labels, run, seed) for labels, mask in finished.items() if not mask[run - 1])

    def _results(self, database: Database) -> "Results":
        from .results import Results

        labels = ([entry.label for entry in entries] for entries in (self._algorithms, self._problems))
        results = Results._read(database).select(*labels, runs=self._runs)
        if len(failures := results.failures):
            first = failures.iloc[0]
            warnings.warn(
                f"{len(failures):,} of {len(results.runs):,} runs failed. The first was run {first['run']} "
                f"of {first['algorithm']} on {first['problem']}: {first['message']}",
                stacklevel=3,
            )
        return results
