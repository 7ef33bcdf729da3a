"""Pickles the user's functions and objects together with their code, for other processes to run.

Such a process then runs the code as this one has it now, also if it was defined in a notebook or
its module has been reloaded.
"""

import contextlib
import functools
import importlib
import io
import pickle
import sys
from types import CodeType
from typing import Any, NamedTuple

import cloudpickle

from minority_game.errors import InputError, warn
from minority_game.experiments.points import SCALAR_TYPES
from minority_game.machine import modules

_CACHED_FUNCTION = type(functools.cache(len))


class Pickled(NamedTuple):
    """Holds a function or a parameter's value as bytes, from which each run makes its own copy."""

    content: bytes

    def load(self) -> Any:
        """Returns a new copy, and makes `import` find the user's modules that came with it."""
        value, modules_by_name = pickle.loads(self.content)
        sys.modules.update(modules_by_name)
        return value


def _global_generator(module_name: str) -> Any:
    """Returns the generator behind the functions of the module "random" or "numpy.random"."""
    return importlib.import_module(module_name).random.__self__


def _with_cache(function: Any, options: dict[str, Any]) -> Any:
    """Returns a function under a new, empty `functools.lru_cache` with these options."""
    return functools.lru_cache(**options)(function)


class _Pickler(cloudpickle.Pickler):
    """Pickles as cloudpickle does, but also keeps what that would lose without a word.

    `user_names` names the modules whose code is to be pickled by value.

    Attributes:
        imported_names: Those of them that the pickled functions may import when they run.
    """

    def __init__(self, file: io.BytesIO, user_names: set[str]) -> None:
        super().__init__(file)
        self._user_names = user_names | {"__main__"}
        self.imported_names: set[str] = set()

    def reducer_override(self, value: Any) -> Any:
        """Returns how to rebuild a value. `pickle` calls this for all but the basic types."""
        # After `from random import choice`, a function would take along a copy of the caller's
        # generator, and all its runs would draw the same numbers.
        for module_name in ("random", "numpy.random"):
            if value is _global_generator(module_name):
                return _global_generator, (module_name,)
        if isinstance(value, _CACHED_FUNCTION) and value.__module__ in self._user_names:
            return _with_cache, (value.__wrapped__, value.cache_parameters())
        if isinstance(value, CodeType):
            for parts in (name.split(".") for name in value.co_names):
                packages = {".".join(parts[: length + 1]) for length in range(len(parts))}
                self.imported_names |= packages & self._user_names - {"__main__"}
        return super().reducer_override(value)


def _pickle(value: Any, user_names: set[str]) -> Pickled:
    """Pickles a value, with those of the named modules that its functions import when they run."""
    imported_names: set[str] = set()
    while True:  # A module that is added may import further ones.
        pickler = _Pickler(buffer := io.BytesIO(), user_names)
        pickler.dump((value, {name: sys.modules[name] for name in imported_names}))
        if pickler.imported_names <= imported_names:
            return Pickled(buffer.getvalue())
        imported_names |= pickler.imported_names


def pickle_by_value(value: Any) -> Pickled:
    """Pickles a value together with the code of all the user's functions and classes that it uses.

    If that fails, as for a module with an open file, it refers to the user's modules by name, and
    the workers import them anew. If that fails too, it raises InputError.
    """
    # A module may also be imported under another name than its own.
    user_names = {name for name in modules.user_modules() if sys.modules[name].__name__ == name}
    with contextlib.ExitStack() as stack, contextlib.suppress(Exception):
        for name in user_names - cloudpickle.list_registry_pickle_by_value():
            cloudpickle.register_pickle_by_value(sys.modules[name])
            stack.callback(cloudpickle.unregister_pickle_by_value, sys.modules[name])
        return _pickle(value, user_names)
    name = getattr(value, "__name__", f"a value of the type {type(value).__name__}")
    try:
        pickled = _pickle(value, user_names=set())
    except Exception as error:
        raise InputError(
            f"{name} cannot be sent to other processes ({error}). Create that object inside the "
            "function, or play the runs in this process with threads=1"
        ) from None
    warn(
        f"{name} uses a module that cannot be pickled, so the workers import your modules from "
        "their files, and miss any change that you have made to them in this process"
    )
    return pickled


def pickle_objects(values: list[Any]) -> list[Any]:
    """Returns the values of one parameter, with each one pickled that is not a plain scalar."""
    return [value if type(value) in SCALAR_TYPES else pickle_by_value(value) for value in values]
