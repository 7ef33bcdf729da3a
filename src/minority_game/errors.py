"""Defines the errors and warnings that a user is meant to read."""

import sys
import warnings
from pathlib import Path
from typing import Any


class InputError(ValueError):
    """A parameter, config or stored file cannot be used. The message names the cause."""


class TooLargeError(InputError, MemoryError):
    """A computation would not fit in the memory that this process may use."""


class HookError(Exception):
    """Numba cannot compile a hook, a function by which a variant changes the game."""


class AccuracyWarning(UserWarning):
    """Part of a result cannot be trusted: it rests on too little data, or its theory fails."""


class SlowWarning(RuntimeWarning):
    """The compiled code cannot be used, and a run will take far longer without it."""


def warn(text: str, category: type[Warning] = UserWarning) -> None:
    """Issues a warning that points at the user's line, however deep in the package it arises."""
    # The methods that attrs generates have file names that start with "<attrs".
    internal_prefixes = (str(Path(__file__).parent), "<attrs")
    frame: Any = sys._getframe()
    stack_level = 1
    while frame.f_back and frame.f_code.co_filename.startswith(internal_prefixes):
        frame = frame.f_back
        stack_level += 1
    warnings.warn(text, category, stacklevel=stack_level)
