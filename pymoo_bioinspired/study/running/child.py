"""Doing one job in a new process, whose crash is then that job's alone."""

import os
import pickle
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from .local import Job
from .serialisation import perform_packed
from .workers import ONE_THREAD, death_message, follow_parent


def perform_in_child(job: Job, *parcels: np.ndarray) -> Any:
    """Dask's workers are daemons, which `multiprocessing` allows no children."""
    with tempfile.TemporaryDirectory() as folder:
        request, reply = Path(folder, "request"), Path(folder, "reply")
        request.write_bytes(pickle.dumps((job, *parcels)))
        environment = os.environ | ONE_THREAD | {"PYTHONPATH": os.pathsep.join(sys.path)}
        command = [sys.executable, "-c", f"from {__name__} import serve; serve()", str(request), str(reply)]
        status = subprocess.run(command, env=environment, stdin=subprocess.DEVNULL).returncode
        if status or not reply.exists():
            return job.lost(death_message(f"status {status}"))
        return pickle.loads(reply.read_bytes())


def serve() -> None:
    """The child's side."""
    follow_parent()
    request, reply = map(Path, sys.argv[1:])
    reply.write_bytes(pickle.dumps(perform_packed(*pickle.loads(request.read_bytes()))))
