"""This module keeps a second Snakemake out of a folder, with a lock that ends with its holder.

Snakemake's own lock would outlive a killed process. The kernel's lock (flock) does not, but it may
be missing, or may not reach other machines. So the lock file also names its holder, as
"HOST PID START_TIME", and a holder that cannot be shown to be dead counts as alive.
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

LOCK_FILE = Path(".snakemake/running")
# The open lock files are listed by process id, because a forked child must release none of them.
_descriptors_by_pid: dict[int, list[int]] = {}


def _process_identity(pid: int) -> str:
    """Returns "PID START_TIME" for a living process, and "" otherwise.

    A process id can be used again, but not with the same start time.
    """
    try:
        process = psutil.Process(pid)
        if process.status() != psutil.STATUS_ZOMBIE:
            return f"{pid} {process.create_time():.0f}"
    except psutil.NoSuchProcess:
        pass
    return ""


def _try_flock(descriptor: int) -> bool:
    """Takes the kernel's lock on a file, and returns False if the file system has no such lock.

    Raises InputError if another process holds the lock.
    """
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise InputError("another snakemake is running in this directory") from None
    except OSError:
        return False
    return True


@atexit.register
def release() -> None:
    """Empties the lock files of this process, so that they no longer name it as their holder."""
    for descriptor in _descriptors_by_pid.pop(os.getpid(), []):
        os.ftruncate(descriptor, 0)


@functools.cache
def acquire(path: Path) -> None:
    """Takes the lock until this process ends, or raises InputError if another one may hold it.

    `path` is the lock file. Once the lock is taken, another call with that path does nothing.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    descriptor = os.open(path, os.O_CREAT | os.O_RDWR, 0o666)
    this_host = socket.gethostname()
    has_flock = _try_flock(descriptor)
    # The file is not opened again, because on SMB the lock shuts out every other descriptor.
    if holder := os.pread(descriptor, 1000, 0).decode(errors="replace").strip():
        host, _, identity = holder.partition(" ")
        pid = identity.partition(" ")[0]
        if host != this_host:
            raise InputError(
                f"a snakemake on {host} has locked this directory. If it has ended, delete {path}"
            )
        if not has_flock and pid.isdecimal() and _process_identity(int(pid)) == identity:
            raise InputError("another snakemake is running in this directory")
    os.ftruncate(descriptor, 0)
    os.pwrite(descriptor, f"{this_host} {_process_identity(os.getpid())}\n".encode(), 0)
    _descriptors_by_pid.setdefault(os.getpid(), []).append(descriptor)
    if not has_flock:
        print(f"Warning: this file system has no flock; only {path} guards it.", file=sys.stderr)
