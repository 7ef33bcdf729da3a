"""Memory limits, other CPUs, and a kernel cache that cannot be written."""

import os
import platform
import re
import resource
import tracemalloc

import pytest
from support import cli

import minority_game as mg
from minority_game.games.methods import methods_for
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


@pytest.mark.parametrize("mebibytes", [30, 100, 200, 300, 500, 700])
def test_under_any_ulimit_the_command_works_or_says_what_it_needs(mebibytes, tmp_path):
    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (mebibytes * 2**20,) * 2)

    cold = {"env": {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path)}, "preexec_fn": limit}
    run = "simulate", "--agents=4000", "--alpha=1", "--steps=400"
    done = cli(*run, **cold, check=False, timeout=600)
    if done.returncode == 0 or mebibytes == 700:
        assert done.stdout == cli(*run).stdout
    else:
        assert done.returncode == 2
        assert re.fullmatch(r"error: .* needs .*\d+ MiB of memory.*\n", done.stderr)


def test_container_limits_are_read_from_both_cgroup_versions(tmp_path):
    files = {
        "membership": "4:memory:/job\n2:cpu:/other\n0::/pod/box\n",
        "memory/job/ram.limit_in_bytes": "300\n",
        "pod/box/ram.max": "max\n",
        "pod/ram.max": "200\n",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert list(ram.cgroup_limits(tmp_path / "membership", tmp_path)) == [300, 200]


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
    ],
)
def test_the_estimate_bounds_the_arrays_allocated(options):
    estimate = methods_for(Parameters(**options))[0].bytes
    assert estimate / 2 < peak_of(mg.simulate, **options) <= estimate


def test_the_solvers_estimate_bounds_the_arrays_allocated():
    options = {"alpha": 1, "steps": 40, "samples": 100_000}
    estimate = SolverParameters(**options).bytes_needed
    assert estimate / 2 < peak_of(mg.dmft, **options) <= estimate


@pytest.mark.skipif(platform.machine() != "x86_64", reason="names an x86 CPU")
def test_a_cpu_without_avx_gives_the_same_digits_from_its_own_cache(tmp_path):
    here = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path)}
    old = {**here, "NUMBA_CPU_NAME": "x86-64", "NUMBA_CPU_FEATURES": ""}
    runs = [("--agents=4000", "--alpha=0.5"), ("--agents=50000", "--alpha=0.001")]
    for run in runs:
        assert cli("simulate", *run, env=old).stdout == cli("simulate", *run).stdout
    cli("dmft", "--alpha=1", "--steps=2", "--samples=1000", env=here)
    assert len({folder.name.rpartition("-")[0] for folder in tmp_path.glob("*/*")}) == 2


def test_kernels_run_where_no_cache_can_be_written(tmp_path):
    (tmp_path / "file").touch()
    blocked = {**os.environ, "XDG_CACHE_HOME": str(tmp_path / "file"), "NUMBA_CACHE_DIR": ""}
    run = "simulate", "--agents=50", "--alpha=1", "--game=online"
    assert cli(*run, env=blocked).stdout == cli(*run).stdout
