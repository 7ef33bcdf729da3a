"""Compiles kernels with Numba, and keeps them in the user's cache.

Numba's own cache goes by file paths and times, misses edits to helpers, and has an index that
two processes can garble. `_Store` takes its place; it is all that leans on Numba's insides.
"""

import functools
import hashlib
import pickle
import sys
import types
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import caching, compiler, serialize

from minority_game.machine import cache, progress
from minority_game.machine.function_digest import frozen_into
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


def _layout(kind: Any) -> Any:
    """The names of a tuple's fields, which its type does not show."""
    return getattr(kind, "fields", ""), list(map(_layout, getattr(kind, "types", ())))


class _Store(caching.NullCache):
    """One entry for each kernel, source, signature, CPU and version of the compiler."""

    def __init__(self, function: Any) -> None:
        self._function, self._name = function, function.__name__
        versions = numba.__version__, llvmlite.__version__, np.__version__, sys.version_info[:2]
        source = function.__module__, function.__qualname__, _source_of(_file_of(function).parent)
        self._about = repr((source, versions, numba.config.BOUNDSCHECK))

    def _entry(self, signature: Any, codegen: Any) -> str:
        machine = codegen.magic_tuple()
        layout = list(map(_layout, signature)), frozen_into([self._function])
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


def named_after(function: Any, hooks: Iterable[Any], changes: Any = None) -> Any:
    """A copy for code with these functions from other files in it, and `changes` to its globals.

    Machine code is linked and cached by name, so the name must tell all that they do.
    """
    parts = function.__code__, function.__globals__ | (changes or {}), None, function.__defaults__
    copy = types.FunctionType(*parts, function.__closure__)
    copy.__qualname__ = f"{function.__qualname__}_{frozen_into(hooks)}"
    return copy


def kernel(function: Any = None, **options: Any) -> Any:
    """`numba.njit`, cached and free of the GIL. Use it bare or with Numba's options."""
    if function is None:
        return functools.partial(kernel, **options)
    compiled = numba.njit(nogil=True, **_OPTIONS, **options)(function)
    compiled._cache = _Store(function)
    return compiled


# A kernel that allocates nothing needs no reference counts, which cost more than a short call.
lean_kernel = kernel(_nrt=False)
# These are compiled with their caller, and not cached. A `helper` allocates nothing.
inner: Callable[..., Any] = numba.njit(no_cpython_wrapper=True, **_OPTIONS)
helper = numba.njit(forceinline=True, _nrt=False, no_cpython_wrapper=True, **_OPTIONS)
# Numba inlines this before it compiles. It is for a helper that takes kernels as arguments, whose
# caller could not be cached otherwise, and for a large one, which would be compiled twice.
template = numba.njit(inline="always")
