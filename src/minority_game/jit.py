"""Compiles kernels with Numba, into a cache that many jobs and unlike machines can share."""

import functools
import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from llvmlite import binding


def _cache_roots() -> list[Path]:
    home = os.environ.get("XDG_CACHE_HOME") or Path("~/.cache").expanduser()
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    return [Path(root) / "minority-game" for root in (chosen, home) if root]


@functools.cache
def cache_folder(source_folder: Path) -> str | None:
    """A writable folder for this CPU and this source, or None when there is none.

    Numba notices an edit only in a kernel's own file, not in the helpers that it inlines, and
    two kinds of CPU that write one index at once can be handed each other's code. So both the
    CPU and the neighbouring sources go into the folder's name.
    """
    digest = hashlib.sha256()
    here = Path(__file__)
    for source in (here, here.with_name("vectors.py"), *sorted(source_folder.glob("*.py"))):
        digest.update(source.read_bytes())
    cpu = numba.config.CPU_NAME or binding.get_host_cpu_name()
    features = numba.config.CPU_FEATURES
    if features is None:
        features = binding.get_host_cpu_features().flatten()
    digest.update(f"{features} {numba.__version__} {sys.version}".encode())
    try:
        roots = _cache_roots()
    except RuntimeError:  # no home folder
        return None
    for root in roots:
        folder = root / f"{cpu}-{digest.hexdigest()[:16]}"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return str(folder)
    return None


def kernel(function: Callable[..., Any] | None = None, **options: Any) -> Any:
    """`numba.njit`, cached and free of the GIL. Use it bare or with Numba's options."""
    if function is None:
        return functools.partial(kernel, **options)
    folder = cache_folder(Path(function.__code__.co_filename).parent)
    previous = numba.config.CACHE_DIR
    # Numba reads this setting while it decorates; the user's own functions keep theirs.
    numba.config.CACHE_DIR = folder or previous
    try:
        return numba.njit(cache=bool(folder), nogil=True, error_model="numpy", **options)(function)
    finally:
        numba.config.CACHE_DIR = previous


# A kernel that allocates nothing needs no reference counts, which cost more than a short call.
lean_kernel = kernel(_nrt=False)
# A few lines that belong inside their caller's loop. They are compiled with it, not cached.
helper = numba.njit(forceinline=True, error_model="numpy", _nrt=False, no_cpython_wrapper=True)
# A helper that takes kernels as arguments. Numba must inline it, or cannot cache the caller.
template = numba.njit(inline="always")
