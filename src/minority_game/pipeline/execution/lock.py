"""Keeps a second Snakemake out of a folder. Unlike Snakemake's own lock, it dies with its holder.

The kernel's lock may be missing, or may not reach other machines. So the file also names its
holder, and a holder that cannot be shown to be dead counts as alive.
"""

import atexit
import fcntl
import functools
import os
import socket
import sys
from pathlib import Path

import psutil

from minority_game.errors import InputError

LOCK = Path(".snakemake/running")
_held: dict[int, list[int]] = {}  # by process, since a forked child holds nothing


def _identity(pid: int) -> str:
    """A process number can be used again, but not with the same starting time."""
    try:
        process = psutil.Process(pid)
        if process.status() != psutil.STATUS_ZOMBIE:
            return f"{pid} {process.create_time():.0f}"
    except psutil.NoSuchProcess:
        pass
    return ""


def _has_kernel_lock(descriptor: int) -> bool:
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise InputError("another snakemake is running in this directory") from None
    except OSError:
        return False
    return True


@atexit.register
def release() -> None:
    """Takes this process's name out of the files that it holds."""
    for descriptor in _held.pop(os.getpid(), []):
        os.ftruncate(descriptor, 0)


@functools.cache
def hold(path: Path) -> None:
    """Takes the lock until this process ends, or raises InputError."""
    path.parent.mkdir(parents=True, exist_ok=True)
    descriptor, here = os.open(path, os.O_CREAT | os.O_RDWR, 0o666), socket.gethostname()
    by_kernel = _has_kernel_lock(descriptor)
    # On SMB the lock is mandatory, and shuts out every other descriptor of the file.
    if holder := os.pread(descriptor, 1000, 0).decode(errors="replace").strip():
        host, _, process = holder.partition(" ")
        pid = process.partition(" ")[0]
        if host != here:
            raise InputError(
                f"a snakemake on {host} has locked this directory. If it has ended, delete {path}"
            )
        if not by_kernel and pid.isdecimal() and _identity(int(pid)) == process:
            raise InputError("another snakemake is running in this directory")
    os.ftruncate(descriptor, 0)
    os.pwrite(descriptor, f"{here} {_identity(os.getpid())}\n".encode(), 0)
    _held.setdefault(os.getpid(), []).append(descriptor)
    if not by_kernel:
        print(f"Warning: this file system has no flock; only {path} guards it.", file=sys.stderr)
