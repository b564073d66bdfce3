"""Doing jobs on a Dask cluster. Only the study's own process writes the file."""

import asyncio
from collections.abc import Iterator
from concurrent.futures import CancelledError
from functools import partial
from itertools import islice
from typing import Any
from uuid import uuid4

import numpy as np
from threadpoolctl import threadpool_limits

from ...core.messages import describe_error
from .local import Job, Results
from .serialisation import Parcels, parcels_for, perform_packed

_TASKS_PER_THREAD = 4
_LEAST_IN_FLIGHT = 16
_POLL_SECONDS = 1.0


def run_on_cluster(algorithms: Parcels, problems: Parcels, client: Any, jobs: Iterator[Job]) -> Results:
    """A few jobs a worker are under way at a time. Dask gives those of a lost worker to another.

    After several losses Dask gives up on all the jobs that those workers held. Each is then tried alone, so
    that only the one that kills its worker is lost.
    """
    from distributed import KilledWorker

    suspects = []
    try:
        for job, future in _ended(algorithms, problems, client, jobs):
            if future.status == "error" and isinstance(future.exception(), KilledWorker):
                suspects.append(job)
            else:
                yield _result(job, future)
        for suspect in suspects:
            yield from (_result(*pair) for pair in _ended(algorithms, problems, client, iter([suspect])))
    except (CancelledError, asyncio.CancelledError, OSError) as error:
        raise ConnectionError(
            "The Dask scheduler was lost. The finished runs are stored, and the same call resumes."
        ) from error


def _ended(
    algorithms: Parcels, problems: Parcels, client: Any, jobs: Iterator[Job]
) -> Iterator[tuple[Job, Any]]:
    from distributed import wait

    held: dict[int, Any] = {}
    under_way: dict[Any, Job] = {}

    def sent(parcel: np.ndarray) -> Any:
        # As a task, not scattered data, a parcel can be made again when the worker that held it is lost.
        if id(parcel) not in held or held[id(parcel)].status == "error":
            held[id(parcel)] = client.submit(np.asarray, parcel, key=f"parcel-{uuid4().hex}")
        return held[id(parcel)]

    try:
        while True:
            room = max(_LEAST_IN_FLIGHT, _TASKS_PER_THREAD * _threads(client)) - len(under_way)
            for job in islice(jobs, max(0, room)):
                parcels = map(sent, parcels_for(job, algorithms, problems))
                under_way[client.submit(partial(_work, job), *parcels, key=f"run-{uuid4().hex}")] = job
            if not under_way:
                return
            try:
                with client.as_current():  # `wait` takes no client, and ours is not the default one
                    wait(list(under_way), timeout=_POLL_SECONDS, return_when="FIRST_COMPLETED")
            except (TimeoutError, asyncio.TimeoutError):  # look again for workers that have joined
                continue
            for future in [future for future in under_way if future.done()]:
                yield under_way.pop(future), future
    finally:
        for future in (*under_way, *held.values()):
            future.release()


def _threads(client: Any) -> int:
    if client.status != "running":
        raise ConnectionError(f"The Dask client is {client.status}.")
    return sum(client.nthreads().values())


def _result(job: Job, future: Any) -> Any:
    return job.lost(describe_error(future.exception())) if future.status == "error" else future.result()


def _work(job: Job, *parcels: np.ndarray) -> Any:
    with threadpool_limits(1, user_api="blas"):
        return perform_packed(job, *parcels)
