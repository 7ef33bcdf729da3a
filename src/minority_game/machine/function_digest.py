"""A digest of all that Numba freezes into a function: its code, and the globals that it reads."""

import hashlib
import inspect
import pickle
from collections.abc import Iterable, Iterator
from types import CodeType
from typing import Any, NamedTuple

_LIBRARIES = ("numpy", "numba", "scipy", "math", "cmath", "builtins")


class _Code(NamedTuple):
    instructions: bytes
    names: tuple[str, ...]
    constants: list[Any]


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for inner in filter(inspect.iscode, code.co_consts):
        yield from _codes(inner)


def names_used(function: Any) -> set[str]:
    """The globals and attributes that it reads, or that the functions which it calls do."""
    codes = (part for part in _parts(function, [], set()) if isinstance(part, _Code))
    return {name for code in codes for name in code.names}


def _parts(value: Any, names: list[str], done: set[Any]) -> Iterator[Any]:
    """`names` are those that the function uses, and so may look up in a module."""
    value = getattr(value, "py_func", value)
    if not (inspect.ismodule(value) or callable(value)):
        yield value.tobytes() if hasattr(value, "tobytes") else ""  # a long array's repr has gaps
        yield pickle.dumps(value) if isinstance(value, tuple) else repr(value)
        return
    home = value.__name__ if inspect.ismodule(value) else getattr(value, "__module__", "numpy")
    yield home, getattr(value, "__name__", "")
    if (key := (id(value), *names)) in done or str(home).partition(".")[0] in _LIBRARIES:
        return
    done.add(key)
    if not inspect.isfunction(value):
        seen = [getattr(value, name) for name in names if hasattr(value, name)]
    else:
        codes = list(_codes(value.__code__))
        for code in codes:
            constants = (x for x in code.co_consts if not inspect.iscode(x))
            yield _Code(code.co_code, code.co_names, [x for x in constants if x != value.__doc__])
        names = sorted({name for code in codes for name in code.co_names})
        seen = [value.__globals__[name] for name in names if name in value.__globals__]
        seen += [*(cell.cell_contents for cell in value.__closure__ or ()), value.__defaults__]
    for one in seen:
        yield from _parts(one, names, done)


def frozen_into(functions: Iterable[Any]) -> str:
    parts = [part for function in functions for part in _parts(function, [], set())]
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]
