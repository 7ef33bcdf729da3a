"""How much memory this process may still take, and the refusal of work that needs more."""

import os
import resource
import sys
from collections.abc import Iterator
from pathlib import Path

import psutil

from minority_game.errors import TooLargeError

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


def cgroup_limits(
    membership: Path = Path("/proc/self/cgroup"), mount: Path = Path("/sys/fs/cgroup")
) -> Iterator[int]:
    """The limits of this process's control groups (version 1 or 2) and of their ancestors."""
    try:
        lines = membership.read_text().splitlines()
    except OSError:
        return
    for line in lines:
        _, controllers, group = line.split(":", 2)
        if not controllers:
            root, name = mount, "memory.max"
        elif "memory" in controllers.split(","):
            root, name = mount / "memory", "memory.limit_in_bytes"
        else:
            continue
        own = Path(group.lstrip("/"))
        for folder in (own, *own.parents):
            if (limit := _number_in(root / folder / name)) is not None:
                yield limit


def _slurm_limits() -> Iterator[int]:
    def variable(name: str) -> int:
        text = os.environ.get(name, "")
        return int(text) if text.isdecimal() else 0

    per_cpu = variable("SLURM_MEM_PER_CPU") * max(1, variable("SLURM_CPUS_ON_NODE"))
    if granted := variable("SLURM_MEM_PER_NODE") or per_cpu:  # Slurm's 0 means no limit
        yield granted * MIB


def available() -> int:
    """The bytes left under the tightest of the machine's, container's, job's and shell's limits."""
    used = psutil.Process().memory_info()
    room = [psutil.virtual_memory().available]
    room += [limit - used.rss for limit in (*cgroup_limits(), *_slurm_limits())]
    address_space = resource.getrlimit(resource.RLIMIT_AS)[0]
    if address_space != resource.RLIM_INFINITY:
        room.append(address_space - used.vms - _BLAS_THREAD_MIB * MIB)  # for its first product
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
    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    if limit == resource.RLIM_INFINITY:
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
