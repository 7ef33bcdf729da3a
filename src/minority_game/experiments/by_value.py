"""Pickles the user's functions and objects together with their code, for other processes to run.

Such a process then runs the code as this one has it now, also if it was defined in a notebook or
its module has been reloaded.
"""

import contextlib
import importlib
import io
import sys
from typing import Any, NamedTuple

import cloudpickle

from minority_game.errors import InputError
from minority_game.experiments.points import SCALAR_TYPES
from minority_game.machine import modules


class Pickled(NamedTuple):
    """Holds a function or a parameter's value as bytes, from which each run makes its own copy."""

    content: bytes


def _global_generator(module_name: str) -> Any:
    """Returns the generator behind the functions of the module "random" or "numpy.random"."""
    return importlib.import_module(module_name).random.__self__


class _Pickler(cloudpickle.Pickler):
    """Pickles as cloudpickle does, but lets the global generators stand for those of the worker.

    After `from random import choice`, a function would otherwise take along a copy of the caller's
    generator, and all its runs would draw the same numbers.
    """

    def reducer_override(self, value: Any) -> Any:
        """Returns how to rebuild a value. `pickle` calls this for all but the basic types."""
        for module_name in ("random", "numpy.random"):
            if value is _global_generator(module_name):
                return _global_generator, (module_name,)
        return super().reducer_override(value)

    @classmethod
    def pack(cls, value: Any) -> Pickled:
        """Returns the pickle of a value."""
        cls(buffer := io.BytesIO()).dump(value)
        return Pickled(buffer.getvalue())


def pickle_by_value(value: Any) -> Pickled:
    """Pickles a value together with the code of all the user's functions and classes that it uses.

    If that fails, as for a module with an open file, it refers to the user's modules by name, and
    the workers import them anew. If that fails too, it raises InputError.
    """
    new_names = modules.user_modules().keys() - cloudpickle.list_registry_pickle_by_value()
    new_modules = [sys.modules[name] for name in new_names]
    with contextlib.ExitStack() as stack, contextlib.suppress(Exception):
        for module in new_modules:
            if module.__name__ in new_names:  # A module may also be imported under another name.
                new_names.remove(module.__name__)
                cloudpickle.register_pickle_by_value(module)
                stack.callback(cloudpickle.unregister_pickle_by_value, module)
        return _Pickler.pack(value)
    try:
        return _Pickler.pack(value)
    except Exception as error:
        name = getattr(value, "__name__", f"a value of the type {type(value).__name__}")
        raise InputError(
            f"{name} cannot be sent to other processes ({error}). Create that object inside the "
            "function, or play the runs in this process with threads=1"
        ) from None


def pickle_objects(values: list[Any]) -> list[Any]:
    """Returns the values of one parameter, with each one pickled that is not a plain scalar."""
    return [value if type(value) in SCALAR_TYPES else pickle_by_value(value) for value in values]
