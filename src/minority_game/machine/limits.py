"""What the system allows this process. It imports nothing large, so it works under any limit."""

import os
import sys


def address_space() -> int | None:
    """The bytes that `ulimit -v` allows, or None without such a limit."""
    try:
        import resource
    except ImportError:  # Windows
        return None
    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    return None if limit == resource.RLIM_INFINITY else limit


def cores() -> int:
    usable = getattr(os, "sched_getaffinity", None)  # a job or container may have only some
    return len(usable(0)) if usable else os.cpu_count() or 1


def compiler_is_off() -> bool:
    """Whether NUMBA_DISABLE_JIT is set, found without loading Numba."""
    if config := getattr(sys.modules.get("numba"), "config", None):
        return bool(config.DISABLE_JIT)
    typed = os.environ.get("NUMBA_DISABLE_JIT", "").strip()
    return typed.isdecimal() and int(typed) > 0
