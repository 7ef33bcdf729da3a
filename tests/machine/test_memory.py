"""Memory limits, and the estimates that are held against them."""

import os
import re
import resource
import subprocess
import sys
import tracemalloc

import pytest
from support import cli

import minority_game as mg
from minority_game.engines.catalogue import engine_candidates
from minority_game.engines.choice import forcing
from minority_game.machine import ram
from minority_game.parameters import Parameters, SolverParameters


def test_a_run_that_cannot_fit_is_refused_with_its_size():
    with pytest.raises(mg.TooLargeError, match=r"needs [\d,.]+ GiB"):
        mg.simulate(agents=10**6, alpha=4, steps=10)
    with pytest.raises(mg.TooLargeError, match="samples = 10000000000"):
        mg.dmft(alpha=1, samples=1e10, steps=1000)
    with pytest.raises(mg.TooLargeError, match="record of steps = 1000000000"):
        mg.simulate(alpha=1, steps=1e9, record="attendance")


def test_the_jobs_limit_counts():
    limited = {**os.environ, "SLURM_MEM_PER_NODE": "300"}
    done = cli("simulate", "--agents=40000", "--alpha=1", env=limited, check=False)
    assert done.returncode == 2
    assert "of memory, but only" in done.stderr


@pytest.mark.parametrize(
    "mebibytes", [30, 100, 300, *(pytest.param(m, marks=pytest.mark.slow) for m in (200, 500, 700))]
)
def test_under_any_ulimit_the_command_works_or_says_what_it_needs(mebibytes, tmp_path):
    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (mebibytes * 2**20,) * 2)

    cold = {"env": {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path)}, "preexec_fn": limit}
    run = "simulate", "--agents=4000", "--alpha=0.4", "--steps=1200"
    done = cli(*run, **cold, check=False, timeout=600)
    if done.returncode == 0 or mebibytes == 700:
        assert done.stdout == cli(*run).stdout
        assert mebibytes == 700 or re.search(
            "warning: this run uses NumPy .*ulimit -v", done.stderr
        )
    else:
        assert done.returncode == 2
        assert re.fullmatch(r"error: .* needs .*\d+ MiB of memory.*\n", done.stderr)


def test_a_control_group_counts_all_its_processes_but_not_its_file_cache(tmp_path):
    files = {
        "membership": "4:memory:/job\n2:cpu:/other\n0::/pod/box\n",
        "memory/job/memory.limit_in_bytes": "300\n",
        "memory/job/memory.usage_in_bytes": "250\n",
        "memory/job/memory.stat": "total_inactive_file 30\ntotal_active_file 10\n",
        "pod/box/memory.max": "max\n",
        "pod/memory.max": "200\n",
        "pod/memory.current": "150\n",
        "pod/memory.stat": "anon 130\ninactive_file 20\n",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert list(ram.cgroup_room(tmp_path / "membership", tmp_path)) == [90, 70]


def test_a_slurm_jobs_other_processes_count(monkeypatch):
    monkeypatch.setenv("SLURM_MEM_PER_NODE", "2000")
    monkeypatch.setenv("SLURM_JOB_ID", f"test-{os.getpid()}")
    alone, program = ram.available(), "x = b'1' * 2**27; print(flush=True); input()"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", f"{program}"], **pipes) as sibling:
        sibling.stdout.readline()
        assert alone - ram.available() > 2**26
        sibling.communicate(b"\n")


def peak_of(function, **options):
    function(**options)  # loads the kernels
    tracemalloc.start()
    function(**options)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


@pytest.mark.parametrize(
    "options",
    [
        {"agents": 100_000, "alpha": 0.001, "steps": 8},
        {"agents": 10_000, "alpha": 1, "steps": 8},
        {"agents": 2000, "alpha": 2, "steps": 1000},
        {"agents": 2000, "alpha": 1, "steps": 4, "game": "online"},
        {"agents": 2000, "alpha": 1, "steps": 4, "strategies": 3},
        {"agents": 2000, "alpha": 1, "steps": 4, "strategies": 8, "game": "online"},
        {"agents": 4000, "alpha": 0.01, "steps": 2},
    ],
)
def test_the_estimate_bounds_the_arrays_allocated(options):
    method = engine_candidates(Parameters(**options))[0]
    with forcing(method.name, method.width):
        assert method.bytes / 2 < peak_of(mg.simulate, **options) <= method.bytes


def test_the_solvers_estimate_bounds_the_arrays_allocated():
    options = {"alpha": 1, "steps": 40, "samples": 100_000}
    estimate = SolverParameters(**options).bytes_needed
    assert estimate / 2 < peak_of(mg.dmft, **options) <= estimate
