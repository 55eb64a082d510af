"""Real processes are killed here, and the result must be that of an undisturbed sweep."""

import json
import multiprocessing
import os
import signal
import socket
import sqlite3
import subprocess
import sys
import time
from contextlib import ExitStack, closing
from types import SimpleNamespace

import pytest

from proofs.sweep import driver, workers
from proofs.sweep.journal import Journal
from tests.proofs.running import result_of, run

pytestmark = pytest.mark.skipif(os.name != "posix", reason="uses POSIX signals")

COUNT = 300
SWEEP = ("sweep", "2,g,h,i", "--count", str(COUNT), "--json")
LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")

# The command, standing still once a third is recorded, so that a signal always finds it midway.
PAUSING = f"""
import signal, sys, time
from proofs.cli import main
from proofs.sweep.journal import Journal

def record(self, *arguments, original=Journal.record):
    original(self, *arguments)
    if self.statuses({COUNT}).total() >= {COUNT // 3}:
        print("midway", flush=True)
        time.sleep(600)

Journal.record = record
signal.signal(signal.SIGINT, signal.default_int_handler)  # a job in the background starts with it ignored
sys.exit(main())
"""


def cases_in(folder):
    return {path.name: path.read_bytes() for path in (folder / "cases").iterdir()}


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("undisturbed")
    ran = run(*SWEEP, "--workers", 1, "--out", folder)
    assert ran.json["cases"]
    return result_of(ran), cases_in(folder)


def midway(monkeypatch, action):
    """Call `action` after each batch from a fifth of the way on, until it returns something true."""
    original, outcome = Journal.record, []

    def record(self, *arguments):
        original(self, *arguments)
        if not any(outcome) and self.statuses(COUNT).total() >= COUNT // 5:
            outcome.append(action())

    monkeypatch.setattr(Journal, "record", record)
    return outcome


@pytest.mark.parametrize(("name", "code"), [("SIGKILL", -9), ("SIGINT", 3)])
def test_a_killed_sweep_resumes_without_losing_or_repeating_work(tmp_path, monkeypatch, undisturbed, name, code):
    command = [sys.executable, "-c", PAUSING, *SWEEP, "--workers", "2", "--out", tmp_path]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout.readline() == "midway\n"
            process.send_signal(getattr(signal, name))
            _, err = process.communicate(timeout=120)  # the workers share these pipes, so they have ended too
        finally:
            process.kill()
    assert process.returncode == code
    assert "Traceback" not in err
    with closing(sqlite3.connect(tmp_path / "journal.sqlite")) as connection:
        kept = [position for (position,) in connection.execute("SELECT position FROM trials")]
    assert COUNT // 3 <= len(kept) < COUNT

    redone, original = [], driver.run_trials
    monkeypatch.setattr(driver, "run_trials", lambda *task: redone.extend(task[2]) or original(*task))
    resumed = run(*SWEEP, "--workers", 1, "--out", tmp_path)
    assert sorted(kept + redone) == list(range(COUNT))
    assert (result_of(resumed), cases_in(tmp_path)) == undisturbed


def test_a_killed_local_worker_stops_the_sweep_with_its_journal_intact(tmp_path, monkeypatch, undisturbed):
    earlier = set(multiprocessing.active_children())
    midway(monkeypatch, lambda: (set(multiprocessing.active_children()) - earlier).pop().kill() or True)
    stopped = run(*SWEEP, "--workers", 2, "--out", tmp_path)
    assert stopped.code == 3
    assert "a worker process was killed" in stopped.err
    resumed = run(*SWEEP, "--workers", 2, "--out", tmp_path)
    assert resumed.json["resumed"] >= COUNT // 5
    assert (result_of(resumed), cases_in(tmp_path)) == undisturbed


@pytest.fixture
def cluster(tmp_path):
    distributed = pytest.importorskip("distributed")
    with ExitStack() as stack:

        def start(program, *words):
            command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *LOOPBACK, *words]
            process = stack.enter_context(subprocess.Popen(command))
            stack.callback(process.kill)
            return process

        contact = tmp_path / "scheduler.json"
        scheduler = start("scheduler", "--port", "0", "--scheduler-file", contact)
        while not (contact.exists() and contact.read_text().rstrip().endswith("\n}")):
            assert scheduler.poll() is None
            time.sleep(0.1)
        address = json.loads(contact.read_text())["address"]
        options = "--no-nanny", "--nthreads", "1", "--local-directory", tmp_path
        first, _ = (start("worker", address, *options, "--name", name) for name in ("first", "second"))
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            yield SimpleNamespace(address=address, client=client, scheduler=scheduler, first=first)


def test_dask_gives_the_same_result_when_a_worker_is_killed_midway(tmp_path, monkeypatch, undisturbed, cluster):
    def kill_first_if_busy():
        if busy := any(cluster.client.processing("first").values()):
            cluster.first.kill()
        return busy

    with monkeypatch.context() as patch:
        killed = midway(patch, kill_first_if_busy)
        ran = run(*SWEEP, "--scheduler", cluster.address, "--out", tmp_path / "one")
    assert any(killed)
    assert len(cluster.client.nthreads()) == 1
    assert (result_of(ran), cases_in(tmp_path / "one")) == undisturbed

    cluster.client.close()
    monkeypatch.setattr(workers, "CONNECT_SECONDS", 2)
    midway(monkeypatch, lambda: cluster.scheduler.kill() or True)
    cut_off = run(*SWEEP, "--scheduler", cluster.address, "--out", tmp_path / "two")
    assert cut_off.code == 3
    assert "the connection to the scheduler was lost; the same command resumes" in cut_off.err


def test_a_scheduler_that_is_not_there_is_a_clear_error(tmp_path, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(workers, "CONNECT_SECONDS", 0.3)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        ran = run(*SWEEP, "--scheduler", f"tcp://127.0.0.1:{deaf.getsockname()[1]}", "--out", tmp_path)
    assert ran.code == 2
    assert "no Dask scheduler answers" in ran.err
    assert "expected an address" in run(*SWEEP, "--scheduler", "", "--out", tmp_path).err


def test_without_dask_the_error_names_the_extra(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    ran = run(*SWEEP, "--scheduler", "tcp://127.0.0.1:0", "--out", tmp_path)
    assert ran.code == 2
    assert "fairlot[dask]" in ran.err
