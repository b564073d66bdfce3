"""Doing jobs in other processes of this machine, through joblib's executor.

Each worker has an executor to itself. A shared one ends all its workers when one dies, and cannot say whose
job was the cause.
"""

import os
import re
import signal
import threading
import time
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from itertools import islice
from typing import Any

from .local import Job, JobResults
from .serialisation import Parcels, parcels_for, perform_packed

_IDLE_SECONDS = 60
ONE_THREAD = {
    **{f"{pool}_NUM_THREADS": "1" for pool in ("OMP", "OPENBLAS", "MKL", "BLIS", "NUMBA", "NUMEXPR")},
    "VECLIB_MAXIMUM_THREADS": "1",
}
# Workers left by earlier calls. None has run a user's code, since its modules may be edited between calls.
_spare: list[Any] = []


class Workers:
    """Up to `n_jobs` processes, each started when it is first needed. Close it after use."""

    def __init__(self, algorithms: Parcels, problems: Parcels, n_jobs: int, *, reusable: bool) -> None:
        self._parcels, self._n_jobs = (algorithms, problems), n_jobs
        self._idle = _spare if reusable else []

    def run(self, jobs: Iterator[Job]) -> JobResults:
        """A job that kills its worker is lost, and a new worker takes the next."""
        busy: dict[Future, tuple[Any, Job]] = {}
        ended: list[Any] = []
        try:
            while True:
                for job in islice(jobs, self._n_jobs - len(busy)):
                    future, worker = self._start(job)
                    busy[future] = worker, job
                yield from ended  # only now, so that no worker waits for the file
                if not busy:
                    return
                done = wait(busy, return_when=FIRST_COMPLETED).done
                ended = [self._result(future, *busy.pop(future)) for future in done]
        finally:
            for worker, _ in busy.values():
                worker.shutdown(kill_workers=True)

    def close(self) -> None:
        if self._idle is not _spare:
            for worker in self._idle:
                worker.shutdown(wait=False)

    def _start(self, job: Job) -> tuple[Future, Any]:
        from joblib.externals.loky import ProcessPoolExecutor

        arguments = (perform_packed, job, *parcels_for(job, *self._parcels))
        while self._idle:
            try:
                return (worker := self._idle.pop()).submit(*arguments), worker
            except BrokenExecutor:  # it was killed while it had nothing to do
                continue
        timeout = _IDLE_SECONDS if self._idle is _spare else None
        worker = ProcessPoolExecutor(1, timeout=timeout, initializer=follow_parent, env=ONE_THREAD)
        return worker.submit(*arguments), worker

    def _result(self, future: Future, worker: Any, job: Job) -> Any:
        if not isinstance(error := future.exception(), BrokenExecutor):
            self._idle.append(worker)
            return future.result()
        worker.shutdown(kill_workers=True)
        ending = re.search(r"exit codes of the workers are \{(.+)\}", str(error))
        return job.lost(death_message(ending[1] if ending else "cause unknown"))


def death_message(how: str) -> str:
    return f"the worker process died ({how}): the objective crashed it, or memory ran out"


def follow_parent() -> None:
    """Leave Ctrl-C to the study's process, which stops the workers, and do not outlive it if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = os.getppid()

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
