"""The errors and warnings that a user is meant to read."""

import sys
import warnings
from pathlib import Path
from typing import Any


class InputError(ValueError):
    """A parameter, config or stored file that cannot be used. The message names the cause."""


class TooLargeError(InputError, MemoryError):
    """A computation that would not fit in the memory this process may use."""


class HookError(Exception):
    """Numba cannot compile a variant's hook."""


class AccuracyWarning(UserWarning):
    """Part of a result rests on too little data to be trusted."""


class SlowWarning(RuntimeWarning):
    """The compiled engines are out of reach, and a run will take far longer without them."""


def warn(text: str, category: type[Warning] = UserWarning) -> None:
    """Names the user's own line, however deep in the package the cause was found."""
    frame: Any = sys._getframe()
    ours, level = (str(Path(__file__).parent), "<attrs"), 1
    while frame.f_back and frame.f_code.co_filename.startswith(ours):
        frame, level = frame.f_back, level + 1
    warnings.warn(text, category, stacklevel=level)
