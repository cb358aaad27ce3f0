"""Each scheduler and worker here is started by the test, on loopback."""

import socket
import subprocess
import sys

import pytest
from distributed import LocalCluster

import diflexo
from diflexo.studies.jobs import cluster
from diflexo.studies.jobs.store import Store
from tests.sweep import cases

LOOPBACK = "127.0.0.1"


def local_cluster(workers):
    private = {
        "host": LOOPBACK,
        "dashboard_address": f"{LOOPBACK}:0",
        "scheduler_kwargs": {"dashboard": False},
    }
    return LocalCluster(n_workers=workers, threads_per_worker=1, processes=False, protocol="tcp", **private)


def test_a_cluster_that_loses_a_worker_gives_the_local_numbers(unbroken, monkeypatch, solves, tmp_path):
    file, expected = unbroken
    # A relative path that the workers, in another folder, could not read.
    monkeypatch.chdir(file.parent)
    flags = ["--nthreads", "1", "--no-nanny", "--host", LOOPBACK, "--no-dashboard"]
    flags += ["--dashboard-address", f"{LOOPBACK}:0", "--local-directory", "."]
    written, interrupted, write = [], [], Store.write

    with local_cluster(0) as dask:
        line = [sys.executable, "-m", "dask", "worker", dask.scheduler_address, *flags]
        workers = [subprocess.Popen([*line, "--name", name], cwd=tmp_path) for name in "ab"]

        def kill_one_midway(*arguments):
            write(*arguments)
            written.append(None)
            busy = [w.name for w in list(dask.scheduler.workers.values()) if w.processing]
            if len(written) >= 3 and busy and not interrupted:
                interrupted.append(workers["ab".index(busy[0])])
                interrupted[0].kill()

        monkeypatch.setattr(Store, "write", kill_one_midway)
        try:
            dask.wait_for_workers(2, timeout=120)
            result = diflexo.sweep(file.name, scheduler=dask.scheduler_address)
            assert interrupted and len(dask.scheduler.workers) == 1
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
    assert not solves
    assert result.data.equals(expected.data)


def test_a_lost_scheduler_ends_the_sweep_and_keeps_its_solves(monkeypatch, tmp_path):
    write = Store.write
    with local_cluster(1) as dask:
        monkeypatch.setattr(Store, "write", lambda *arguments: (write(*arguments), dask.close()))
        monkeypatch.setattr(cluster, "CONNECT_TIMEOUT_S", 1)
        call = {"workers": None, "scheduler": dask.scheduler_address, "out": tmp_path}
        with pytest.raises(diflexo.InputError, match="connection to the Dask scheduler was lost"):
            cases.sweep(grid={"demand.scale": [1, 2, 3, 4, 5]}, call=call)
    assert list(tmp_path.glob("solves/*.json"))


def test_an_address_with_no_scheduler_is_refused(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_TIMEOUT_S", 0.2)
    with socket.socket() as closed:
        closed.bind((LOOPBACK, 0))
        address = f"tcp://{LOOPBACK}:{closed.getsockname()[1]}"
        with pytest.raises(diflexo.InputError, match="no Dask scheduler answers"):
            cases.sweep(grid={"demand.scale": [1]}, call={"workers": None, "scheduler": address})
