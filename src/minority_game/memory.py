"""How much memory this process may still take, and the refusal of work that needs more."""

import os
import resource
from collections.abc import Iterator
from pathlib import Path

import psutil

from minority_game.errors import TooLargeError

MIB = 2**20
# Python, NumPy and Numba while it compiles, on top of a job's arrays.
INTERPRETER_BYTES = 400 * MIB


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
        room.append(address_space - used.vms)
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
