"""Loads an experiment of the user's into a worker process, which then serves no other.

An experiment is a function in the user's own file. Its `UserCode` lists that file, the user's
modules that it imports, and its data. A stored run counts as current while those are unchanged, so
no other code of the user's may take part.
"""

import functools
import importlib
import importlib.machinery
import importlib.util
import sys
import traceback
from collections.abc import Callable
from pathlib import Path
from types import CodeType
from typing import Any

import cloudpickle

from minority_game.errors import InputError
from minority_game.experiments.playing import seeded_by
from minority_game.inputs.values import unknown_name_error
from minority_game.machine import cache
from minority_game.machine.modules import user_modules
from minority_game.pipeline.files.user_code import MAIN_MODULE, UserCode

_NUMBA_CACHES = Path(".snakemake/numba")


class _SourceLoader(importlib.machinery.SourceFileLoader):
    """Loads a module from its source, as byte code can miss an edit made within the same second."""

    def get_code(self, fullname: str) -> CodeType:
        return self.source_to_code(self.get_data(self.path), self.path)


class LoadedExperiment:
    """Imports an experiment, and finds its modules for Python as an entry of `sys.meta_path`.

    Only the modules that it is known to import take precedence over libraries. So any other file
    beside it may have a library's name.
    """

    def __init__(self, code: UserCode) -> None:
        self.code = code
        self._earlier_modules = user_modules()
        self._checked_module_count = 0
        # With cache=True, Numba misses an edit to a function that is called from another file.
        cache.move_numbas_own_cache(_NUMBA_CACHES.resolve() / code.digest())
        sys.meta_path.insert(0, self)
        sys.path.append(str(Path(code.modules[MAIN_MODULE]).parent))

    def find_spec(self, name: str, *_: Any, **__: Any) -> importlib.machinery.ModuleSpec | None:
        """Returns how to load one of the experiment's modules, or None for any other."""
        if file := self.code.modules.get(name):
            loader = _SourceLoader(name, file)
            return importlib.util.spec_from_file_location(name, file, loader=loader)
        return None

    @functools.cached_property
    def function(self) -> Callable[..., Any]:
        """Returns the experiment's function, or raises InputError if its file has none such."""
        with seeded_by({}):  # What the file draws as it loads is then the same in every worker.
            module = importlib.import_module(MAIN_MODULE)
        # If the experiment uses joblib, its workers cannot import this module by name.
        cloudpickle.register_pickle_by_value(module)
        names = vars(module)
        functions = {
            name: value for name, value in names.items() if callable(value) and name[0] != "_"
        }
        if callable(function := names.get(self.code.function)):
            return function
        if not functions:
            raise InputError("that file defines no function")
        raise unknown_name_error(self.code.function, "function in that file", functions)

    def require_known_modules(self) -> None:
        """Raises InputError if a module of the user's is loaded whose edits would go unnoticed."""
        if len(sys.modules) == self._checked_module_count:
            return
        known_files = {*map(Path, self.code.modules.values()), *self.code.data_files()}
        known_files = {file.resolve() for file in known_files}
        for name, file in user_modules().items():
            if name not in self._earlier_modules and file.resolve() not in known_files:
                raise InputError(
                    f"it imports {file} in a way that the workflow cannot follow, so an edit there "
                    "would replay nothing. List that file or its folder under `files`"
                )
        self._checked_module_count = len(sys.modules)

    def describe_error(self, error: BaseException) -> str:
        """Returns an error in one sentence, with the line of the user's code that led to it."""
        text = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        frames = traceback.extract_tb(error.__traceback__)
        own_frames = [frame for frame in frames if frame.filename in self.code.modules.values()]
        return (
            f"{text} ({own_frames[-1].filename}, line {own_frames[-1].lineno})"
            if own_frames
            else text
        )

    def print_traceback(self, error: BaseException) -> None:
        """Prints an error's traceback, without the frames before the first in the user's files.

        It prints nothing if no frame is in those files.
        """
        step = error.__traceback__
        while step and step.tb_frame.f_code.co_filename not in self.code.modules.values():
            step = step.tb_next
        if step:
            traceback.print_exception(type(error), error, step)
