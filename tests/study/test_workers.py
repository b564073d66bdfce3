"""Workers and clusters give the results of one process, and a lost worker loses nothing."""

import os
import socket
import threading
from pathlib import Path

import pytest
from distributed import Client, LocalCluster
from pymoo.problems.functional import FunctionalProblem
from threadpoolctl import threadpool_info

from pymoo_bioinspired import FDO
from pymoo_bioinspired.study import Study, load_results
from pymoo_bioinspired.study.running import cluster
from tests.study.support import Bowl, assert_same

LOOPBACK = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}


@pytest.fixture(scope="module")
def client():
    with LocalCluster(n_workers=2, **LOOPBACK) as local, Client(local, set_as_default=False) as connected:
        yield connected


class Fatal(Bowl):
    """Kills the process that evaluates it, once, if the file `fuse` is there."""

    def __init__(self, fuse):
        super().__init__()
        self.fuse = fuse

    def _evaluate(self, x, out, *args, **kwargs):
        try:
            Path(self.fuse).unlink()
        except FileNotFoundError:
            return super()._evaluate(x, out)
        os._exit(9)


def with_a_fuse(folder):
    """A study, its undisturbed results, and a progress function that arms the fuse after three runs."""
    study = Study(["FDO"], [Fatal(folder / "fuse")], runs=40, termination=("n_eval", 300))
    return study, study.run(), lambda done, total: done == 3 and (folder / "fuse").touch()


def test_one_worker_two_workers_and_a_cluster_agree(client):
    class Notebook(Bowl):
        pass

    problems = {
        "noisy": "tf7",
        "noisy too": "bwo-f16",
        "constrained": "g4",
        "lambda": FunctionalProblem(2, lambda x: x @ x, xl=-1, xu=2),
        "local class": Notebook(),
    }
    study = Study(["IFDO", "PSO", "CMA-ES", FDO(9)], problems, runs=2, termination=("n_eval", 120))
    alone = study.run()
    assert set(alone.runs["n_eval"]) == {120}
    for options in ({"n_jobs": 2}, {"client": client}):
        assert_same(study.run(**options), alone)


def test_a_cluster_is_reached_by_its_address(client, cli):
    plan = ("compare", "--algorithms", "FDO", "--problems", "tf7", "--runs", 3, "--evals", 50)
    assert cli(*plan, "--out", "there.db", "--scheduler", client.scheduler.address).status == 0
    assert cli(*plan, "--out", "here.db").status == 0
    assert_same(load_results("there.db"), load_results("here.db"))


def test_a_killed_dask_worker_loses_no_run(client, tmp_path):
    study, undisturbed, arm = with_a_fuse(tmp_path)
    client.wait_for_workers(2)
    before = set(client.nthreads())
    results = study.run(tmp_path / "study.db", client=client, progress=arm)
    assert before - set(client.nthreads())
    assert_same(results, undisturbed)


def test_a_lost_scheduler_stops_the_study_and_it_resumes(tmp_path):
    study, undisturbed, _ = with_a_fuse(tmp_path)
    local = LocalCluster(n_workers=1, processes=False, protocol="tcp://", **LOOPBACK)
    with local, pytest.raises(ConnectionError, match="the same call resumes"):
        study.run(
            tmp_path / "study.db",
            client=local.scheduler_address,
            progress=lambda done, total: done == 3 and local.close(),
        )
    assert_same(study.run(tmp_path / "study.db"), undisturbed)


def test_a_run_that_kills_its_worker_fails_alone_and_is_tried_again(tmp_path):
    study, undisturbed, arm = with_a_fuse(tmp_path)
    with pytest.warns(UserWarning, match="1 of 40 runs failed.*worker process died"):
        study.run(tmp_path / "study.db", n_jobs=2, progress=arm)
    assert_same(study.run(tmp_path / "study.db"), undisturbed)


def test_a_run_has_one_blas_thread(client):
    def threads(x):
        return max(pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas")

    study = Study(["FDO"], [FunctionalProblem(1, threads, xl=0, xu=1)], runs=2, termination=("n_eval", 1))
    for options in ({}, {"n_jobs": 2}, {"client": client}):
        assert list(study.run(**options).runs["f"]) == [1, 1]


def test_what_cannot_travel_is_refused_before_the_file_is_made(tmp_path):
    problem = Bowl()
    problem.lock = threading.Lock()
    study = Study(["FDO"], [problem], runs=1, termination=("n_eval", 5))
    with pytest.raises(TypeError, match="cannot be sent to another process"):
        study.run(tmp_path / "study.db", n_jobs=2)
    assert not list(tmp_path.iterdir())
    assert list(study.run().runs["status"]) == ["ok"]


def test_a_scheduler_that_does_not_answer_is_named(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(ConnectionError, match=f"No Dask scheduler answers at {address}"):
            Study(["FDO"], ["tf1"]).run(client=address)
