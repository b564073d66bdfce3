"""Making runs on this machine. A runner turns tasks into outcomes, in the order in which they end."""

import os
import signal
import threading
import time
import warnings
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from functools import cache
from itertools import islice
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from ..planning.plan import Entry
from .execution import Outcome, Task, execute
from .serialisation import Parcels, execute_packed

Outcomes = Generator[Outcome, None, None]
Runner = Callable[[Iterator[Task]], Outcomes]

# joblib runs ahead of its reader without limit, so that it is given this many tasks a worker at a time.
_BLOCK = 500


def run_here(algorithms: list[Entry], problems: list[Entry], tasks: Iterator[Task]) -> Outcomes:
    """One run after another, in this process."""
    by_label = {entry.label: entry for entry in algorithms}
    subjects = {entry.label: entry.subject for entry in problems}
    # One BLAS thread here too: the number of threads can change a sum's last digit.
    with threadpool_limits(1, user_api="blas"), noticing_interrupts() as raise_if_interrupted:
        for task in tasks:
            entry = by_label[task.algorithm]
            outcome = execute(task, entry.subject, entry.termination, subjects[task.problem])
            raise_if_interrupted()
            yield outcome


def run_on_workers(algorithms: Parcels, problems: Parcels, n_jobs: int, tasks: Iterator[Task]) -> Outcomes:
    """Through joblib. Each run travels alone, so that it is stored as soon as it ends."""
    from joblib import Parallel, cpu_count, delayed, parallel_config

    n_jobs = cpu_count() if n_jobs == -1 else n_jobs
    with parallel_config(backend="loky", inner_max_num_threads=1):
        parallel = Parallel(n_jobs, batch_size=1, return_as="generator_unordered")
    work, parent = delayed(_work), os.getpid()
    while block := list(islice(tasks, _BLOCK * n_jobs)):
        outcomes = parallel(
            work(parent, task, algorithms[task.algorithm], problems[task.problem]) for task in block
        )
        try:
            for outcome in outcomes:  # noqa: UP028 (`yield from` would close it before the filter below)
                yield outcome
        except BrokenExecutor as error:
            raise ChildProcessError(
                "A worker process died: the objective crashed it, or memory ran out. "
                "The finished runs are stored, and the same call resumes."
            ) from error
        finally:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", UserWarning)  # joblib's advice on cancelled tasks
                outcomes.close()


@contextmanager
def noticing_interrupts() -> Iterator[Callable[[], None]]:
    """Gives a function that raises KeyboardInterrupt if Ctrl-C has been pressed.

    pymoo's CMA-ES catches KeyboardInterrupt and ends as if it had converged. That run must not be kept.
    """
    pressed = threading.Event()

    def on_interrupt(*_: Any) -> None:
        pressed.set()
        raise KeyboardInterrupt

    def raise_if_interrupted() -> None:
        if pressed.is_set():
            raise KeyboardInterrupt

    is_ours = threading.current_thread() is threading.main_thread()
    is_ours = is_ours and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if is_ours:
        signal.signal(signal.SIGINT, on_interrupt)
    try:
        yield raise_if_interrupted
    finally:
        if is_ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)


def _work(parent: int, task: Task, algorithm: np.ndarray, problem: np.ndarray) -> Outcome:
    if os.getpid() != parent:  # inside a daemon process joblib starts no workers
        _follow_parent()
    return execute_packed(task, algorithm, problem)


@cache
def _follow_parent() -> None:
    """Leave Ctrl-C to the study's process, which stops the workers, and do not outlive it if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = os.getppid()

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
