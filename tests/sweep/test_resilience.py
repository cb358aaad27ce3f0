"""Nothing is lost: failed points, interruptions, a full disk, kills and rival commands."""

import errno
import os
import subprocess
import sys
import threading
import time
from dataclasses import dataclass

import psutil
import pytest

import diflexo
from diflexo.studies.jobs import local
from diflexo.studies.jobs.job import Record, attempt
from diflexo.studies.jobs.runner import Runner, Task
from diflexo.studies.jobs.store import Store
from diflexo.studies.jobs.system import SystemJob
from tests.sweep import cases

GRID = {"demand.scale": [1, 2, 3]}
COSTS = pytest.approx([cases.cost_meur(scale=scale) for scale in (1, 2, 3)])


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def fail_on_call(monkeypatch, owner, name, number, error):
    calls, original = [], getattr(owner, name)

    def failing(*arguments):
        calls.append(None)
        if len(calls) == number:
            raise error
        return original(*arguments)

    monkeypatch.setattr(owner, name, failing)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_killed_sweep_finishes_with_the_numbers_of_an_unbroken_one(unbroken, solves, tmp_path):
    file, expected = unbroken
    line = [sys.executable, "-m", "diflexo", "sweep", file, "--out", tmp_path, "--workers", "2"]
    with subprocess.Popen(line, stderr=subprocess.DEVNULL) as process:
        try:
            wait_until(lambda: len(list(tmp_path.glob("solves/*.json"))) >= 2 or process.poll() is not None)
            children = psutil.Process(process.pid).children(recursive=True)
        finally:
            process.kill()
    saved = len(list(tmp_path.glob("solves/*.json")))
    assert 2 <= saved < 20
    with pytest.raises(diflexo.InputError, match="run the same command again"):
        diflexo.load(tmp_path)

    diflexo.sweep(file, out=tmp_path, workers=1)
    assert len(solves) == 20 - saved
    assert diflexo.load(tmp_path).data.equals(expected.data)
    assert len(children) >= 2
    wait_until(lambda: all(map(has_ended, children)))


@pytest.mark.parametrize(
    ("owner", "name", "error", "raised"),
    [
        (SystemJob, "solve", KeyboardInterrupt(), KeyboardInterrupt),
        (os, "fsync", OSError(errno.ENOSPC, "No space left on device"), diflexo.InputError),
    ],
    ids=["Ctrl-C", "full disk"],
)
def test_the_same_call_carries_on(monkeypatch, solves, tmp_path, owner, name, error, raised):
    fail_on_call(monkeypatch, owner, name, 3, error)
    with pytest.raises(raised):
        cases.sweep(grid=GRID, call={"out": tmp_path})
    assert [path.suffix for path in (tmp_path / "solves").iterdir()] == [".json"] * 2
    solves.clear()
    assert cases.sweep(grid=GRID, call={"out": tmp_path}).data.system_cost_meur.values == COSTS
    assert len(solves) == 1


def test_damaged_records_are_solved_again(solves, tmp_path):
    cases.sweep(grid=GRID, call={"out": tmp_path})
    cut, altered, _ = (tmp_path / "solves").iterdir()
    cut.write_text(cut.read_text()[:100])
    altered.write_text(
        altered.read_text().replace('"system_cost_meur", "", "", ', '"system_cost_meur", "", "", 9')
    )
    assert cases.sweep(grid=GRID, call={"out": tmp_path}).data.system_cost_meur.values == COSTS
    assert len(solves) == 5


def test_a_failure_is_tried_again_and_an_infeasibility_is_not(monkeypatch, solves, tmp_path):
    fail_on_call(monkeypatch, SystemJob, "solve", 1, MemoryError())
    study = {"grid": {"policy.co2_cap_mt": [100, 1, 50]}, "call": {"out": tmp_path}}
    table = cases.sweep(**study).tables()["sweep"]
    assert list(table.status) == ["failed", "infeasible", "optimal"]
    assert "memory" in table.cause[0] and "policy.co2_cap_mt cannot be met" in table.cause[1]
    assert list(table["capacity_gw.coal"].isna()) == [True, True, False]
    solves.clear()
    assert list(cases.sweep(**study).data.status.values) == ["optimal", "infeasible", "optimal"]
    assert len(solves) == 1


def test_a_second_command_waits_and_then_reuses_the_solves(monkeypatch, solves, caplog, tmp_path):
    write, results = Store.write, []
    rival = threading.Thread(target=lambda: results.append(cases.sweep(grid=GRID, call={"out": tmp_path})))

    def start_rival_midway(*arguments):
        if rival.ident is None:
            rival.start()
            wait_until(lambda: "Another command is working" in caplog.text)
        write(*arguments)

    monkeypatch.setattr(Store, "write", start_rival_midway)
    cases.sweep(grid=GRID, call={"out": tmp_path})
    rival.join()
    assert len(solves) == 3
    assert results[0].data.system_cost_meur.values == COSTS
    assert diflexo.load(tmp_path).data.system_cost_meur.values == COSTS


def test_a_worker_that_dies_fails_its_own_job_alone(tmp_path):
    @dataclass
    class Job:
        key: str
        threads = 1

        def solve(self):
            return os._exit(1) if self.key == "fatal" else (Record("optimal"), None)

    names, store = ["fatal", "a", "b"], Store(tmp_path, hourly=False)
    Runner(workers=2).solve({name: Task(lambda name=name: Job(name), 1, 1) for name in names}, store)
    assert [store.read(name).status for name in names] == ["failed", "optimal", "optimal"]
    assert "worker died" in store.read("fatal").cause


def test_a_worker_with_another_model_solves_nothing():
    record, _ = attempt(None, False, "0.0.1+other")
    assert record.status == "failed" and "same diflexo" in record.cause


def test_workers_fit_the_cores_and_the_memory(monkeypatch):
    monkeypatch.setattr(local.loky, "cpu_count", lambda **_: 16)
    monkeypatch.setattr(local, "_free_bytes", lambda: 8e9)
    year = 8760 * 16
    assert [local.workers_that_fit(*job) for job in ((100, 1), (100, 4), (year, 1), (9 * year, 1))] == [
        16,
        4,
        3,
        1,
    ]
