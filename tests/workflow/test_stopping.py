"""Tests Ctrl-C, kills, and the lock that keeps two workflows apart."""

import errno
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import psutil
import pytest
from support import (
    FIGURE,
    allow_interrupt,
    assert_like,
    python,
    snakemake,
    snakemake_command,
    wait_for,
    with_config,
)

from minority_game import InputError
from minority_game.pipeline.execution import lock

ENDLESS = "--config", "steps=1e9"


@contextmanager
def running(folder, *arguments):
    options = {"stderr": subprocess.DEVNULL, "preexec_fn": allow_interrupt}
    command = snakemake_command(folder, FIGURE, *arguments)
    with psutil.Popen(command, start_new_session=True, **options) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def workers_of(process):
    def is_worker(child):
        with suppress(psutil.NoSuchProcess):  # Snakemake's other children may end at any time.
            return "worker" in str(child.cmdline())

    while not (found := list(filter(is_worker, process.children(True)))):
        assert process.poll() is None
        time.sleep(0.05)
    return found


def assert_all_end(processes):
    def is_alive(process):
        with suppress(psutil.NoSuchProcess):
            return process.status() != psutil.STATUS_ZOMBIE

    deadline = time.monotonic() + 120  # the jobs would take hours
    while any(map(is_alive, processes)):
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.mark.slow
def test_a_killed_workflow_ends_with_the_same_bytes(tiny_run, tmp_path):
    folder = with_config(tmp_path)
    for stage in ("results/runs/*/*.json", "results/tables/runs.*", "figures/*.png"):
        with running(folder) as process:
            wait_for(folder, stage, process)
    snakemake(folder, FIGURE)
    assert_like(folder, tiny_run, FIGURE)


def test_ctrl_c_stops_jobs_that_are_playing(tmp_path):
    with running(with_config(tmp_path), *ENDLESS) as process:
        workers = workers_of(process)
        wait_for(tmp_path, ".snakemake/incomplete/*", process)  # Snakemake has started a job
        os.killpg(process.pid, signal.SIGINT)
        assert_all_end([process, *workers])
        assert process.wait() not in (0, -signal.SIGKILL)
    assert (tmp_path / lock.LOCK_FILE).read_text() == "", "only an orderly end releases the lock"


def test_a_second_workflow_is_kept_out_and_no_worker_outlives_the_first(tmp_path):
    with running(with_config(tmp_path), "--no-hooks", *ENDLESS) as process:
        workers = workers_of(process)
        second = snakemake(tmp_path, "paper", "--no-hooks", check=False)
        assert second.returncode == 1
        assert "another snakemake is running" in second.stderr
        process.kill()
        assert_all_end(workers)


def test_an_error_in_planning_leaves_no_holder(tiny_copy):
    next(tiny_copy.glob("results/runs/*/*.json")).write_text("{")
    assert "is truncated" in snakemake(tiny_copy, "paper", check=False).stderr
    assert (tiny_copy / lock.LOCK_FILE).read_text() == ""


@pytest.fixture
def without_flock(monkeypatch):
    def unsupported(*arguments):
        raise OSError(errno.ENOSYS, "Function not implemented")

    monkeypatch.setattr("fcntl.flock", unsupported)
    return lock.acquire.__wrapped__  # as a new process would call it


def test_without_flock_the_holders_name_guards_the_folder(without_flock, tmp_path, capsys):
    without_flock(tmp_path / "lock")
    assert "has no flock" in capsys.readouterr().err
    with pytest.raises(InputError, match="another snakemake"):
        without_flock(tmp_path / "lock")


def test_a_dead_holder_is_passed_over_but_not_one_on_another_machine(without_flock, tmp_path):
    with psutil.Popen([sys.executable, "-c", "open(0).read()"], stdin=subprocess.PIPE) as holder:
        name = f"{socket.gethostname()} {holder.pid} {holder.create_time():.0f}"
        (tmp_path / "here").write_text(name)
        with pytest.raises(InputError, match="another snakemake"):
            without_flock(tmp_path / "here")
    without_flock(tmp_path / "here")
    assert f" {os.getpid()} " in (tmp_path / "here").read_text()
    (tmp_path / "there").write_text("login2 1 1")
    with pytest.raises(InputError, match="a snakemake on login2"):
        without_flock(tmp_path / "there")


def test_a_process_id_that_was_used_again_holds_no_lock(without_flock, tmp_path):
    earlier_holder = f"{socket.gethostname()} {os.getpid()} 1"
    (tmp_path / "lock").write_text(earlier_holder)
    without_flock(tmp_path / "lock")
    assert (tmp_path / "lock").read_text().strip() != earlier_holder


def test_the_lock_file_is_opened_only_once(tmp_path):
    """On SMB, the lock shuts out every other descriptor."""
    program = f"""import pathlib, sys
from minority_game.pipeline.execution import lock
sys.addaudithook(lambda event, about: event == "open" and print(about[0]))
lock.acquire(pathlib.Path({str(tmp_path / "lock")!r}))"""
    assert python(program).stdout.split().count(str(tmp_path / "lock")) == 1
