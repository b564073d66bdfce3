"""Making runs on a Dask cluster. Only the study's own process writes the file."""

import asyncio
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from itertools import islice
from typing import Any
from uuid import uuid4

import numpy as np
from threadpoolctl import threadpool_limits

from ...core.messages import describe_error
from .execution import Outcome, Task, versions
from .local import Outcomes
from .serialisation import Parcels, execute_packed

CONNECT_SECONDS = 10
_TASKS_PER_THREAD = 4
_LEAST_IN_FLIGHT = 16
_POLL_SECONDS = 1.0


@contextmanager
def connected(client: Any) -> Iterator[Any]:
    """The user's client, which stays open, or one of our own for a scheduler's address."""
    try:
        from distributed import Client
    except ImportError:
        raise ImportError('A cluster needs Dask: pip install "pymoo-bioinspired[dask]"') from None
    if isinstance(client, Client):
        if client.status != "running":
            raise ConnectionError(f"The Dask client is {client.status}.")
        yield client
        return
    if not isinstance(client, str) or not client.strip():
        raise TypeError(f"client must be a Dask Client or a scheduler's address, not {client!r}")
    try:
        own = Client(client, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ConnectionError(f"No Dask scheduler answers at {client}: {error}") from error
    with own:
        yield own


def run_on_cluster(algorithms: Parcels, problems: Parcels, client: Any, tasks: Iterator[Task]) -> Outcomes:
    """A few tasks a worker are under way at a time. Dask gives those of a lost worker to another."""
    from distributed import wait

    # As tasks, not scattered data, the parcels can be made again when the worker that held them is lost.
    held = [
        {
            label: client.submit(np.asarray, parcel, key=f"parcel-{uuid4().hex}")
            for label, parcel in parcels.items()
        }
        for parcels in (algorithms, problems)
    ]
    under_way: dict[Any, Task] = {}
    try:
        while True:
            room = max(_LEAST_IN_FLIGHT, _TASKS_PER_THREAD * _threads(client)) - len(under_way)
            for task in islice(tasks, max(0, room)):
                parcels = held[0][task.algorithm], held[1][task.problem]
                under_way[client.submit(_work, *task, *parcels, key=f"run-{uuid4().hex}")] = task
            if not under_way:
                return
            try:
                with client.as_current():  # `wait` takes no client, and ours is not the default one
                    wait(list(under_way), timeout=_POLL_SECONDS, return_when="FIRST_COMPLETED")
            except (TimeoutError, asyncio.TimeoutError):  # look again for workers that have joined
                continue
            for future in [future for future in under_way if future.done()]:
                yield _outcome(future, under_way.pop(future))
    except (CancelledError, asyncio.CancelledError, OSError) as error:
        raise ConnectionError(
            "The Dask scheduler was lost. The finished runs are stored, and the same call resumes."
        ) from error
    finally:
        for future in (*under_way, *held[0].values(), *held[1].values()):
            future.release()


def _threads(client: Any) -> int:
    if client.status != "running":
        raise ConnectionError(f"The Dask client is {client.status}.")
    return sum(client.nthreads().values())


def _outcome(future: Any, task: Task) -> Outcome:
    if future.status == "error":  # such as a run that has crashed several workers in turn
        return Outcome(task, versions(), message=describe_error(future.exception()))
    return future.result()


def _work(algorithm: str, problem: str, run: int, seed: int, *parcels: np.ndarray) -> Outcome:
    with threadpool_limits(1, user_api="blas"):
        return execute_packed(Task(algorithm, problem, run, seed), *parcels)
