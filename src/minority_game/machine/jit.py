"""Compiles kernels with Numba, and keeps them in the user's cache.

Numba's own cache goes by file paths and times, misses edits to helpers, and has an index that
two processes can garble. `_Store` takes its place; it is all that leans on Numba's insides.
"""

import functools
import hashlib
import pickle
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import caching, compiler, serialize

from minority_game.machine import cache, progress
from minority_game.machine.syntax import digest_of

# Nobody calls a kernel from C, and that wrapper takes a fifth of the time to compile.
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}


def _file_of(function: Any) -> Path:
    return Path(function.__code__.co_filename)


@functools.cache
def _source_of(folder: Path) -> str:
    """Of all files there that hold kernels, since these call each other."""
    here = Path(__file__)
    own = [path for path in sorted(folder.glob("*.py")) if __name__.encode() in path.read_bytes()]
    return " ".join(map(digest_of, [here, here.with_name("vectors.py"), *own]))


@functools.cache
def _announce() -> None:
    kept = "This happens once" if cache.is_writable() else "No cache folder can be written"
    progress.notify(f"minority-game: compiling its kernels, which takes some seconds. {kept}.")


class _Store(caching.NullCache):
    """One entry for each kernel, source, signature, CPU and version of the compiler."""

    def __init__(self, function: Any, hooks: Iterable[Any]) -> None:
        self._name = function.__name__
        hooked = [(hook.__qualname__, digest_of(_file_of(hook))) for hook in hooks]
        versions = numba.__version__, llvmlite.__version__, np.__version__, sys.version_info[:2]
        source = function.__module__, _source_of(_file_of(function).parent)
        self._about = repr((source, hooked, versions, numba.config.BOUNDSCHECK))

    def _entry(self, signature: Any, codegen: Any) -> str:
        machine = codegen.magic_tuple()
        layout = [getattr(kind, "fields", "") for kind in signature]
        key = hashlib.sha256(f"{self._about} {signature} {layout} {machine}".encode())
        return f"{machine[1] or 'generic'}/{self._name}-{key.hexdigest()[:24]}.kernel"

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        if stored := cache.fetch(self._entry(signature, context.codegen())):
            return compiler.CompileResult._rebuild(context, *pickle.loads(stored))
        _announce()
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        if not result.library.has_dynamic_globals:  # addresses are good for one process only
            cache.keep(self._entry(signature, result.codegen), serialize.dumps(result._reduce()))


def kernel(function: Any = None, hooks: Iterable[Any] = (), **options: Any) -> Any:
    """`numba.njit`, cached and free of the GIL. Use it bare or with Numba's options.

    `hooks` are the functions from other files that are compiled into it.
    """
    if function is None:
        return functools.partial(kernel, hooks=hooks, **options)
    hooks = tuple(hooks)
    # Machine code is linked by name, so each choice of hooks needs its own.
    function.__qualname__ += "".join(f".{hook.__qualname__}" for hook in hooks)
    compiled = numba.njit(nogil=True, **_OPTIONS, **options)(function)
    compiled._cache = _Store(function, hooks)
    return compiled


# A kernel that allocates nothing needs no reference counts, which cost more than a short call.
lean_kernel = kernel(_nrt=False)
# These are compiled with their caller, and not cached. A `helper` allocates nothing.
inner: Callable[..., Any] = numba.njit(no_cpython_wrapper=True, **_OPTIONS)
helper = numba.njit(forceinline=True, _nrt=False, no_cpython_wrapper=True, **_OPTIONS)
# Numba inlines this before it compiles. It is for a helper that takes kernels as arguments, whose
# caller could not be cached otherwise, and for a large one, which would be compiled twice.
template = numba.njit(inline="always")
