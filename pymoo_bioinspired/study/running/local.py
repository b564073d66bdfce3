"""Doing jobs in this process. A runner turns jobs into their results, in the order in which they end."""

import signal
import threading
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from typing import Any

from threadpoolctl import threadpool_limits

from ..planning.plan import Entry

# A job is a `Task` or a `Recheck`. Each names its problem and its algorithm, and has `perform` and `lost`.
Job = Any
JobResults = Generator[Any, None, None]
Runner = Callable[[Iterator[Job]], JobResults]


def run_here(algorithms: list[Entry], problems: list[Entry], jobs: Iterator[Job]) -> JobResults:
    """One job after another."""
    by_label = {entry.label: entry for entry in algorithms}
    subjects = {entry.label: entry.subject for entry in problems}
    # One BLAS thread here too: the number of threads can change a sum's last digit.
    with threadpool_limits(1, user_api="blas"), noticing_interrupts() as raise_if_interrupted:
        for job in jobs:
            result = job.perform(by_label.get(job.algorithm), subjects[job.problem])
            raise_if_interrupted()
            yield result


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
