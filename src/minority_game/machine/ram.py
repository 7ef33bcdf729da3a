"""How much memory this process may still take, and the refusal of work that needs more."""

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

from minority_game.errors import TooLargeError
from minority_game.machine.limits import address_space

MIB = 2**20
# Python, NumPy and Numba while it compiles, on top of a job's arrays.
INTERPRETER_BYTES = 400 * MIB
# What each library maps as it loads and works, as measured on Linux, with a tenth to spare.
_ADDRESS_SPACE_MIB = {
    "numpy": 100,
    "scipy.linalg": 130,
    "scipy.optimize": 60,
    "numba": 290,
    "pandas": 260,
}
_BLAS_THREAD_MIB = 42


def _number_in(path: Path) -> int | None:
    try:
        return int(path.read_text())
    except (OSError, ValueError):  # absent, or "max"
        return None


def _used_by_group(folder: Path, usage: str, files: tuple[str, ...]) -> int:
    """By all its processes. Cached files count too, but the kernel gives those up on demand."""
    try:
        stat = dict(line.split() for line in (folder / "memory.stat").read_text().splitlines())
        return int((folder / usage).read_text()) - sum(int(stat.get(name, 0)) for name in files)
    except (OSError, ValueError):
        return int(psutil.Process().memory_info().rss)


def cgroup_room(
    membership: Path = Path("/proc/self/cgroup"), mount: Path = Path("/sys/fs/cgroup")
) -> Iterator[int]:
    """What is left in this process's control groups (version 1 or 2) and in their ancestors."""
    try:
        lines = membership.read_text().splitlines()
    except OSError:
        return
    for line in lines:
        _, controllers, group = line.split(":", 2)
        if not controllers:
            root, name, usage, prefix = mount, "memory.max", "memory.current", ""
        elif "memory" in controllers.split(","):
            root, prefix = mount / "memory", "total_"
            name, usage = "memory.limit_in_bytes", "memory.usage_in_bytes"
        else:
            continue
        own, files = Path(group.lstrip("/")), (f"{prefix}active_file", f"{prefix}inactive_file")
        for folder in (own, *own.parents):
            if (limit := _number_in(root / folder / name)) is not None:
                yield limit - _used_by_group(root / folder, usage, files)


def _slurm_limits() -> Iterator[int]:
    def variable(name: str) -> int:
        text = os.environ.get(name, "")
        return int(text) if text.isdecimal() else 0

    per_cpu = variable("SLURM_MEM_PER_CPU") * max(1, variable("SLURM_CPUS_ON_NODE"))
    if granted := variable("SLURM_MEM_PER_NODE") or per_cpu:  # Slurm's 0 means no limit
        yield granted * MIB


def _used_by_job() -> int:
    """By this process, and by the others of this user that Slurm started in the same job."""
    own, job = psutil.Process(), os.environ.get("SLURM_JOB_ID")
    used = own.memory_info().rss
    for other in psutil.process_iter() if job else ():
        with suppress(psutil.Error):
            if other != own and other.environ().get("SLURM_JOB_ID") == job:
                sizes = other.memory_info()
                used += sizes.rss - getattr(sizes, "shared", 0)
    return int(used)


def available() -> int:
    """The bytes left under the tightest of the machine's, container's, job's and shell's limits."""
    used = psutil.Process().memory_info()
    room = [psutil.virtual_memory().available]
    room += cgroup_room()
    room += [limit - _used_by_job() for limit in _slurm_limits()]
    if (limit := address_space()) is not None:
        room.append(limit - used.vms - _BLAS_THREAD_MIB * MIB)  # for its first product
    return max(0, min(room))


def describe(size: float) -> str:
    return f"{size / 2**30:,.1f} GiB" if size >= 2**30 else f"{size / MIB:.0f} MiB"


def require(needed: int, what: str) -> int:
    """Raises TooLargeError unless `needed` more bytes fit. Returns how many do."""
    if needed > (room := available()):
        raise TooLargeError(
            f"{what} needs {describe(needed)} of memory, but only {describe(room)} is available"
        )
    return room


def _blas_threads() -> int:
    chosen = os.environ.get("OPENBLAS_NUM_THREADS") or os.environ.get("OMP_NUM_THREADS") or ""
    return int(chosen) if chosen.isdecimal() and int(chosen) else min(64, os.cpu_count() or 1)


def require_library(*names: str) -> None:
    """Raises TooLargeError unless these libraries can load and work under `ulimit -v`.

    Short of address space they abort, hang or claim to be missing, so they must not be tried.
    """
    if (limit := address_space()) is None:
        return
    wanted = {"numpy", *names}
    if wanted & {"numba", "scipy.optimize"}:
        wanted.add("scipy.linalg")
    missing = wanted - sys.modules.keys()
    with_blas = len(missing & {"numpy", "scipy.linalg"})
    size = sum(_ADDRESS_SPACE_MIB[name] for name in missing)
    size += with_blas * _BLAS_THREAD_MIB * (_blas_threads() - 1)
    if missing and (needed := psutil.Process().memory_info().vms + size * MIB) > limit:
        raise TooLargeError(
            f"loading {' and '.join(sorted(missing))} needs {describe(needed)} of memory, "
            f"but `ulimit -v` allows only {describe(limit)}"
        )
