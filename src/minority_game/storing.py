"""Writes and reads the .npz file of a game, an arena, a result or a solution.

Such a file holds arrays and JSON, and no pickle. An arena is a market of several groups of agents,
a result holds one run's measurements, and a solution is the output of the theory's solver.
"""

import importlib
import io
import json
import zipfile
import zlib
from contextlib import nullcontext
from os import PathLike
from pathlib import Path
from typing import IO, Any

import numpy as np

from minority_game.errors import InputError, TooLargeError
from minority_game.inputs.values import integer, refusal
from minority_game.machine.atomic import open_atomically
from minority_game.parameters import MAX_THREADS
from minority_game.version import __version__

FORMAT = "minority-game"
# Version 2 has settings that the readers of version 1 do not know. Other files stay in version 1.
FORMAT_VERSIONS = (1, 2)
_KINDS = ("Game", "Result", "Solution", "Arena")

File = str | PathLike[str] | IO[bytes]


def _as_path(file: Any, method: str) -> Path | None:
    """Returns the path that a user gave, or None if it is an open binary file.

    `method` is "read" or "write", and an open file must have it. Anything else raises InputError.
    """
    if isinstance(file, str | PathLike):
        return Path(file).expanduser()
    if isinstance(file, io.TextIOBase) or not hasattr(file, method):
        raise refusal("path", file, "a path, or a file that is open in binary mode")
    return None


def write(
    file: Any, kind: str, metadata: dict[str, Any], arrays: dict[str, Any], version: int = 1
) -> None:
    """Stores an object of the class named `kind`: its arrays, and `metadata` as JSON.

    `kind` is one of `_KINDS`. `metadata` holds the object's settings and other plain values, and
    is stored under the key "about". `version` is the earliest format that has all those settings.

    `file` is a path, which is written whole or not at all, or an open binary file.
    """
    header = {"format": FORMAT, "format_version": version, "package_version": __version__}
    path = _as_path(file, "write")
    with open_atomically(path) if path else nullcontext(file) as opened:
        try:
            np.savez(opened, **header, kind=kind, about=json.dumps(metadata), **arrays)  # type: ignore[arg-type]
        except ValueError as error:
            # After Ctrl-C, closing the archive may fail, and that error would hide the interrupt.
            if isinstance(error.__context__, KeyboardInterrupt):
                raise error.__context__ from None
            raise


def _read_arrays(file: IO[bytes], name: object) -> dict[str, np.ndarray]:
    """Reads all arrays of an open .npz file. If it cannot, the InputError calls it `name`."""
    try:
        seekable = file if file.seekable() else io.BytesIO(file.read())
        with np.lib.npyio.NpzFile(seekable, allow_pickle=False) as archive:
            return dict(archive)
    except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, OSError, RuntimeError):
        raise InputError(f"{name} is cut short, damaged, or not an .npz file of ours") from None


def load(path: File, *, threads: int | None = None) -> Any:
    """Reads back what the `save` of a `Game`, an `Arena`, a `Result` or a `Solution` wrote.

    Args:
        path: a path, or a file that is open in binary mode.
        threads: how many threads a loaded `Game` uses. None keeps the number that was saved.

    Returns:
        That object. A game or an arena carries on where it was saved.

    Raises:
        InputError: the file is damaged, foreign, or from a later release.

    Example:
        >>> mg.simulate(agents=100, alpha=1, steps=20).save("run.npz")
        >>> mg.load("run.npz").parameters.agents
        100
    """
    changes = (
        {} if threads is None else {"threads": integer("threads", threads, low=1, high=MAX_THREADS)}
    )
    file: Any = path
    location = _as_path(file, "read")
    name = str(location) if location else getattr(file, "name", "the file")
    with location.open("rb") if location else nullcontext(file) as opened:
        arrays = _read_arrays(opened, name)
    keys = "format", "format_version", "kind", "about", "package_version"
    file_format, version, kind, metadata_json, _ = (str(arrays.pop(key, "")) for key in keys)
    if file_format != FORMAT:
        raise InputError(f"{name} was not written by minority-game")
    if version not in map(str, FORMAT_VERSIONS) or kind not in _KINDS:
        reads = f"this release reads {', '.join(_KINDS)} up to version {FORMAT_VERSIONS[-1]}"
        raise InputError(f"{name} holds a {kind} in format version {version}; {reads}")
    try:
        metadata = json.loads(metadata_json) | (changes if kind == "Game" else {})
        stored_class = getattr(importlib.import_module(__package__), kind)
        return stored_class._restored(metadata, arrays)  # This is the inverse of its `save`.
    except TooLargeError:
        raise
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"{name} does not hold a whole {kind}: {error}") from None
