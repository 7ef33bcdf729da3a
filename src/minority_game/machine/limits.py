"""Finds what the system allows this process. It imports nothing large, to work under any limit."""

import os
import sys


def address_space_limit() -> int | None:
    """Returns the bytes that `ulimit -v` allows, or None if there is no such limit."""
    try:
        import resource
    except ImportError:  # Windows has no such module.
        return None
    soft_limit, _ = resource.getrlimit(resource.RLIMIT_AS)
    return None if soft_limit == resource.RLIM_INFINITY else soft_limit


def usable_cores() -> int:
    """Returns the number of usable cores. A cluster job or a container may have only some."""
    get_affinity = getattr(os, "sched_getaffinity", None)
    return len(get_affinity(0)) if get_affinity else os.cpu_count() or 1


def compiler_is_off() -> bool:
    """Returns whether NUMBA_DISABLE_JIT has switched Numba off, without importing Numba."""
    if numba_config := getattr(sys.modules.get("numba"), "config", None):
        return bool(numba_config.DISABLE_JIT)
    setting = os.environ.get("NUMBA_DISABLE_JIT", "").strip()
    return setting.isdecimal() and int(setting) > 0
