"""The .npz file of a game, an arena, a result or a solution: arrays and JSON, and no pickle."""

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
from minority_game.machine.atomic import writing
from minority_game.parameters import MAX_THREADS
from minority_game.version import __version__

FORMAT = "minority-game"
FORMAT_VERSION = 1
_KINDS = ("Game", "Result", "Solution", "Arena")

File = str | PathLike[str] | IO[bytes]


def _path_in(file: Any, verb: str) -> Path | None:
    """None for an open file."""
    if isinstance(file, str | PathLike):
        return Path(file).expanduser()
    if isinstance(file, io.TextIOBase) or not hasattr(file, verb):
        raise refusal("path", file, "a path, or a file that is open in binary mode")
    return None


def write(file: Any, kind: str, about: dict[str, Any], arrays: dict[str, Any]) -> None:
    head = {"format": FORMAT, "format_version": FORMAT_VERSION, "package_version": __version__}
    with writing(path) if (path := _path_in(file, "write")) else nullcontext(file) as opened:
        np.savez(opened, **head, kind=kind, about=json.dumps(about), **arrays)  # type: ignore[arg-type]


def _arrays_in(file: IO[bytes], name: object) -> dict[str, np.ndarray]:
    try:
        whole = file if file.seekable() else io.BytesIO(file.read())
        with np.lib.npyio.NpzFile(whole, allow_pickle=False) as archive:
            return dict(archive)
    except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, OSError, RuntimeError):
        raise InputError(f"{name} is cut short, damaged, or not an .npz file of ours") from None


def load(path: File, *, threads: int | None = None) -> Any:
    """Reads back what the `save` of a `Game`, an `Arena`, a `Result` or a `Solution` wrote.

    Args:
        path: a path, or a file that is open in binary mode.
        threads: for a `Game`, in place of the number with which it was saved.

    Returns:
        That object. A game or an arena carries on where it was saved.

    Raises:
        InputError: the file is damaged, foreign, or from a later release.

    Example:
        >>> mg.simulate(agents=100, alpha=1, steps=20).save("run.npz")
        >>> mg.load("run.npz").parameters.agents
        100
    """
    changes = {} if threads is None else {"threads": integer("threads", threads, 1, MAX_THREADS)}
    file: Any = path
    own = _path_in(file, "read")
    name = str(own) if own else getattr(file, "name", "the file")
    with own.open("rb") if own else nullcontext(file) as opened:
        arrays = _arrays_in(opened, name)
    keys = "format", "format_version", "kind", "about", "package_version"
    form, version, kind, about, _ = (str(arrays.pop(key, "")) for key in keys)
    if form != FORMAT:
        raise InputError(f"{name} was not written by minority-game")
    if version != str(FORMAT_VERSION) or kind not in _KINDS:
        reads = f"this release reads {', '.join(_KINDS)} in version {FORMAT_VERSION}"
        raise InputError(f"{name} holds a {kind} in format version {version}; {reads}")
    try:
        settings = json.loads(about) | (changes if kind == "Game" else {})
        return getattr(importlib.import_module(__package__), kind)._restored(settings, arrays)
    except TooLargeError:
        raise
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"{name} does not hold a whole {kind}: {error}") from None
