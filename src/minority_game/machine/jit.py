"""This module has the decorators that compile functions with Numba, and caches the machine code.

A kernel is a compiled function that Python can call. Numba's own cache goes by file paths and
times, misses edits to the functions that a kernel calls, and has an index that two processes can
garble. `_KernelCache` takes its place, and is the only code here that relies on Numba's internals.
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
from minority_game.machine.function_digest import digest_of_functions
from minority_game.machine.syntax import digest_of

# Nobody calls a kernel from C, and the wrapper for that takes a fifth of the time to compile.
_NUMBA_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}


@functools.cache
def _kernel_source_digests(folder: Path) -> str:
    """Returns the digests of this file, of `vectors.py`, and of the folder's files with kernels.

    All of a folder's kernels count, because they call each other and the SIMD operations in
    `vectors.py`. A file is taken to hold kernels if it mentions this module. A digest is a hash of
    the code, without comments and docstrings.
    """
    this_file = Path(__file__)
    kernel_files = [
        path for path in sorted(folder.glob("*.py")) if __name__.encode() in path.read_bytes()
    ]
    return " ".join(map(digest_of, [this_file, this_file.with_name("vectors.py"), *kernel_files]))


@functools.cache
def _announce_compilation() -> None:
    """Tells the user that kernels are being compiled. Only the first call in a process does so."""
    outlook = "This happens once" if cache.is_writable() else "No cache folder can be written"
    progress.notify(f"minority-game: compiling its kernels, which takes some seconds. {outlook}.")


def _field_names(numba_type: Any) -> Any:
    """Returns the field names of a Numba type for a named tuple, and of those nested in it.

    The result is a pair of the names ("" for any other type) and a list of such pairs for the
    members. The cache key needs them, because the printed form of the type leaves them out.
    """
    member_types = getattr(numba_type, "types", ())
    return getattr(numba_type, "fields", ""), list(map(_field_names, member_types))


class _KernelCache(caching.NullCache):
    """Stores one kernel's machine code in the user's cache. Numba calls its public methods.

    There is one entry for each source code, signature, CPU and version of the compiler. The
    methods' arguments are Numba's own objects: `signature` holds the types of the kernel's
    arguments, `codegen` generates code for one CPU, `context` is the compiler's target context,
    and `result` is a compiled kernel.
    """

    def __init__(self, function: Any) -> None:
        """Prepares the part of the cache key that is fixed for the Python `function`."""
        self._function = function
        self._name = function.__name__
        versions = numba.__version__, llvmlite.__version__, np.__version__, sys.version_info[:2]
        folder = Path(function.__code__.co_filename).parent
        source = function.__module__, function.__qualname__, _kernel_source_digests(folder)
        self._key_prefix = repr((source, versions, numba.config.BOUNDSCHECK))

    def _entry_name(self, signature: Any, codegen: Any) -> str:
        """Returns the path in the cache for these argument types and the CPU of `codegen`."""
        target = codegen.magic_tuple()  # This holds the platform, the CPU's name and its features.
        cpu_name = target[1] or "generic"
        fields_and_code = list(map(_field_names, signature)), digest_of_functions([self._function])
        key = hashlib.sha256(f"{self._key_prefix} {signature} {fields_and_code} {target}".encode())
        return f"{cpu_name}/{self._name}-{key.hexdigest()[:24]}.kernel"

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Returns the cached kernel for these argument types, or None if it must be compiled."""
        context.refresh()
        if pickled := cache.read_entry(self._entry_name(signature, context.codegen())):
            return compiler.CompileResult._rebuild(context, *pickle.loads(pickled))
        _announce_compilation()
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        """Stores a new kernel, unless it holds memory addresses, which no other process can use."""
        if not result.library.has_dynamic_globals:
            entry_name = self._entry_name(signature, result.codegen)
            cache.write_entry(entry_name, serialize.dumps(result._reduce()))


def copy_with_digest_name(
    function: Any, callees: Iterable[Any], changed_globals: dict[str, Any] | None = None
) -> Any:
    """Returns a copy of `function` whose qualified name ends in a digest of `callees`.

    Machine code is linked and cached by name. So if functions from other files, such as those that
    change a game's rules, are compiled into `function`, its name must change whenever they do.

    Args:
        function: The Python function to copy.
        callees: The functions from other files that will be compiled into it.
        changed_globals: A dictionary of globals that the copy sees in place of the original's.
    """
    new_globals = function.__globals__ | (changed_globals or {})
    copy = types.FunctionType(
        function.__code__, new_globals, argdefs=function.__defaults__, closure=function.__closure__
    )
    copy.__qualname__ = f"{function.__qualname__}_{digest_of_functions(callees)}"
    return copy


def kernel(function: Any = None, **options: Any) -> Any:
    """Compiles a function as `numba.njit` does, but with our cache, and releasing the GIL.

    Use it as a decorator, either bare or with Numba's options.
    """
    if function is None:
        return functools.partial(kernel, **options)
    compiled = numba.njit(nogil=True, **_NUMBA_OPTIONS, **options)(function)
    compiled._cache = _KernelCache(function)
    return compiled


# This decorates a kernel that allocates no arrays. Such a kernel needs no reference counts, which
# cost more than a short call does.
allocation_free_kernel = kernel(_nrt=False)

# The next three decorate functions that only compiled code calls. They are compiled with their
# caller, and have no cache entry of their own. With this first one, the function may allocate.
compiled_with_caller: Callable[..., Any] = numba.njit(no_cpython_wrapper=True, **_NUMBA_OPTIONS)

# This is for a small function that allocates no arrays. LLVM inlines its compiled code.
inlined_by_llvm = numba.njit(
    forceinline=True, _nrt=False, no_cpython_wrapper=True, **_NUMBA_OPTIONS
)

# Here Numba inlines the function before it compiles. This is for a function that takes compiled
# functions as arguments, whose caller could not be cached otherwise, and for a large function,
# which would be compiled twice otherwise.
inlined_by_numba = numba.njit(inline="always")
