"""This module hashes all that Numba builds into a function: its code and the globals it reads.

Numba treats globals as constants, so cached machine code is out of date once one of them changes.
"""

import hashlib
import inspect
import pickle
from collections.abc import Iterable, Iterator
from types import CodeType
from typing import Any, NamedTuple

# The modules, functions and classes of these packages count by their names alone.
_LIBRARIES = ("numpy", "numba", "scipy", "math", "cmath", "builtins")


class _Code(NamedTuple):
    """Holds the parts of a code object that decide what it does, without its file and lines."""

    instructions: bytes
    names: tuple[str, ...]
    constants: list[Any]


def _nested_codes(code: CodeType) -> Iterator[CodeType]:
    """Yields a code object, and those of all functions and comprehensions inside it."""
    yield code
    for nested in filter(inspect.iscode, code.co_consts):
        yield from _nested_codes(nested)


def names_used(function: Any) -> set[str]:
    """Returns the names of the globals and attributes that a function uses.

    Those in the functions that it calls are included, except in libraries such as NumPy.
    """
    codes = (part for part in _parts_to_hash(function, [], set()) if isinstance(part, _Code))
    return {name for code in codes for name in code.names}


def _parts_to_hash(value: Any, attribute_names: list[str], visited: set[Any]) -> Iterator[Any]:
    """Yields items whose reprs describe `value` and, recursively, all that it refers to.

    Args:
        value: A function, a module, a class or plain data.
        attribute_names: The names in the code that refers to `value`. Of a module or a class, only
            these attributes are followed.
        visited: What has been described already, so that cycles end. This function adds to it.
    """
    value = getattr(value, "py_func", value)  # This unwraps a function that Numba compiles.
    if not (inspect.ismodule(value) or callable(value)):
        # The repr of a long array leaves items out, so its bytes count too.
        yield value.tobytes() if hasattr(value, "tobytes") else ""
        yield pickle.dumps(value) if isinstance(value, tuple) else repr(value)
        return
    # NumPy's ufuncs may have no `__module__`.
    module = value.__name__ if inspect.ismodule(value) else getattr(value, "__module__", "numpy")
    yield module, getattr(value, "__name__", "")
    visit = (id(value), *attribute_names)
    if visit in visited or str(module).partition(".")[0] in _LIBRARIES:
        return
    visited.add(visit)
    if not inspect.isfunction(value):
        names = attribute_names
        referenced = [getattr(value, name) for name in names if hasattr(value, name)]
    else:
        codes = list(_nested_codes(value.__code__))
        for code in codes:
            constants = [
                constant
                for constant in code.co_consts
                if not inspect.iscode(constant) and constant != value.__doc__
            ]
            yield _Code(code.co_code, code.co_names, constants)
        names = sorted({name for code in codes for name in code.co_names})
        referenced = [value.__globals__[name] for name in names if name in value.__globals__]
        referenced += [cell.cell_contents for cell in value.__closure__ or ()]
        referenced.append(value.__defaults__)
    for target in referenced:
        yield from _parts_to_hash(target, names, visited)


def digest_of_functions(functions: Iterable[Any]) -> str:
    """Returns a digest of the functions' code, and of the globals, closures and defaults they use.

    It follows calls to other functions, except into libraries such as NumPy.
    """
    parts = [part for function in functions for part in _parts_to_hash(function, [], set())]
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]
