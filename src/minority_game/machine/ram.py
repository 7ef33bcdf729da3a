"""Finds how much memory this process may still take, and refuses work that needs more.

A control group (cgroup) is how Linux limits the memory of a container or of a cluster's job. Slurm
is a cluster's job scheduler. `address_space_limit()` gives the bytes of `ulimit -v`, or None.
"""

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

from minority_game.errors import TooLargeError
from minority_game.machine.limits import address_space_limit

MIB = 2**20
# Asking the system for its limits would take a tenth of the time of work that is this small.
TOO_SMALL_TO_CHECK = 8 * MIB
# Python, NumPy and a compiling Numba take this much on top of a job's arrays.
INTERPRETER_BYTES = 400 * MIB
# Each library maps this much as it loads and works, as measured on Linux, with a tenth to spare.
_ADDRESS_SPACE_MIB = {
    "numpy": 100,
    "scipy.linalg": 130,
    "scipy.optimize": 60,
    "numba": 290,
    "pandas": 260,
}
# Each thread of BLAS, the library for matrix products, maps this much.
_BLAS_THREAD_MIB = 42


def _number_in(path: Path) -> int | None:
    """Returns the number in a file, or None if the file is absent or says "max"."""
    try:
        return int(path.read_text())
    except (OSError, ValueError):
        return None


def _used_by_cgroup(folder: Path, usage_file: str, cache_keys: tuple[str, ...]) -> int:
    """Returns the bytes that all processes of a control group use.

    `folder` is the group's folder, and `usage_file` names the file in it that holds the number.
    Cached files, which `memory.stat` lists under `cache_keys`, are left out, because Linux gives
    them up on demand. If the files cannot be read, only this process is counted.
    """
    try:
        stat = dict(line.split() for line in (folder / "memory.stat").read_text().splitlines())
        cached = sum(int(stat.get(key, 0)) for key in cache_keys)
        return int((folder / usage_file).read_text()) - cached
    except (OSError, ValueError):
        return int(psutil.Process().memory_info().rss)


def cgroup_room(
    membership: Path = Path("/proc/self/cgroup"), mount: Path = Path("/sys/fs/cgroup")
) -> Iterator[int]:
    """Yields the bytes left in each control group of this process, and in their ancestors.

    A group without a limit is skipped, or in version 1 of control groups gives a huge number. The
    file `membership` lists the process's groups, in lines of "number:controllers:path", and the
    groups' folders are under `mount`.
    """
    try:
        lines = membership.read_text().splitlines()
    except OSError:
        return
    for line in lines:
        _, controllers, group = line.split(":", 2)
        if not controllers:  # This is a control group of version 2.
            root, prefix = mount, ""
            limit_file, usage_file = "memory.max", "memory.current"
        elif "memory" in controllers.split(","):
            root, prefix = mount / "memory", "total_"
            limit_file, usage_file = "memory.limit_in_bytes", "memory.usage_in_bytes"
        else:
            continue
        cache_keys = f"{prefix}active_file", f"{prefix}inactive_file"
        innermost = Path(group.lstrip("/"))
        for folder in (innermost, *innermost.parents):
            if (limit := _number_in(root / folder / limit_file)) is not None:
                yield limit - _used_by_cgroup(root / folder, usage_file, cache_keys)


def _slurm_limits() -> Iterator[int]:
    """Yields the bytes that Slurm granted to this job on this node, if it set a limit."""

    def variable(name: str) -> int:
        """Returns the whole number in an environment variable, or 0 if it holds none."""
        text = os.environ.get(name, "")
        return int(text) if text.isdecimal() else 0

    per_cpu = variable("SLURM_MEM_PER_CPU") * max(1, variable("SLURM_CPUS_ON_NODE"))
    if granted := variable("SLURM_MEM_PER_NODE") or per_cpu:  # To Slurm, 0 means no limit.
        yield granted * MIB


def _used_by_job() -> int:
    """Returns the bytes used by this process, and by this user's others in the same Slurm job."""
    this_process, job = psutil.Process(), os.environ.get("SLURM_JOB_ID")
    used = this_process.memory_info().rss
    for other in psutil.process_iter() if job else ():
        with suppress(psutil.Error):
            if other != this_process and other.environ().get("SLURM_JOB_ID") == job:
                sizes = other.memory_info()
                used += sizes.rss - getattr(sizes, "shared", 0)
    return int(used)


def available() -> int:
    """Returns the bytes left under the tightest limit: of the machine, container, job or shell."""
    used = psutil.Process().memory_info()
    room = [psutil.virtual_memory().available]
    room += cgroup_room()
    room += [limit - _used_by_job() for limit in _slurm_limits()]
    if (limit := address_space_limit()) is not None:
        # BLAS maps a buffer at its first matrix product.
        room.append(limit - used.vms - _BLAS_THREAD_MIB * MIB)
    return max(0, min(room))


def describe(size: float) -> str:
    """Returns a number of bytes as text, in GiB or MiB."""
    return f"{size / 2**30:,.1f} GiB" if size >= 2**30 else f"{size / MIB:.0f} MiB"


def require(needed: int, what: str) -> int:
    """Returns the bytes available, or raises TooLargeError if they are fewer than `needed`.

    `what` names the work that needs them, and begins the error's message.
    """
    if needed > (room := available()):
        raise TooLargeError(
            f"{what} needs {describe(needed)} of memory, but only {describe(room)} is available"
        )
    return room


def _blas_threads() -> int:
    """Returns the number of threads that OpenBLAS will start."""
    chosen = os.environ.get("OPENBLAS_NUM_THREADS") or os.environ.get("OMP_NUM_THREADS") or ""
    return int(chosen) if chosen.isdecimal() and int(chosen) else min(64, os.cpu_count() or 1)


def require_library(*names: str) -> None:
    """Raises TooLargeError unless these libraries can load and work under `ulimit -v`.

    The `names` are keys of `_ADDRESS_SPACE_MIB`. With too little address space, these libraries
    abort, hang or claim to be missing, so the check must come before their import.
    """
    if (limit := address_space_limit()) is None:
        return
    wanted = {"numpy", *names}
    if wanted & {"numba", "scipy.optimize"}:
        wanted.add("scipy.linalg")
    missing = wanted - sys.modules.keys()
    # NumPy and SciPy each bring their own BLAS. The table's sizes include one thread of it.
    blas_copies = len(missing & {"numpy", "scipy.linalg"})
    size = sum(_ADDRESS_SPACE_MIB[name] for name in missing)
    size += blas_copies * _BLAS_THREAD_MIB * (_blas_threads() - 1)
    if missing and (needed := psutil.Process().memory_info().vms + size * MIB) > limit:
        raise TooLargeError(
            f"loading {' and '.join(sorted(missing))} needs {describe(needed)} of memory, "
            f"but `ulimit -v` allows only {describe(limit)}"
        )
