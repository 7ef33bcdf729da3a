"""The .npz file of a game, a result or a solution. It holds arrays and JSON, and no pickle."""

import importlib
import json
import zipfile
import zlib
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from minority_game.errors import InputError
from minority_game.machine.atomic import writing
from minority_game.version import __version__

FORMAT = "minority-game"
FORMAT_VERSION = 1
_KINDS = ("Game", "Result", "Solution")


def write(
    path: str | PathLike[str], kind: str, about: dict[str, Any], arrays: dict[str, Any]
) -> None:
    head = {"format": FORMAT, "format_version": FORMAT_VERSION, "package_version": __version__}
    with writing(Path(path).expanduser()) as file:
        np.savez(file, **head, kind=kind, about=json.dumps(about), **arrays)  # type: ignore[arg-type]


def _arrays_in(path: Path) -> dict[str, np.ndarray]:
    with path.open("rb") as file:
        try:
            with np.lib.npyio.NpzFile(file, allow_pickle=False) as archive:
                return dict(archive)
        except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, OSError, RuntimeError):
            raise InputError(f"{path} is cut short, damaged, or not an .npz file of ours") from None


def load(path: str | PathLike[str]) -> Any:
    """Reads back what `Game.save`, `Result.save` or `Solution.save` wrote.

    Args:
        path: the file.

    Returns:
        A `Game`, a `Result` or a `Solution`. A game carries on where it was saved.

    Raises:
        InputError: the file is damaged, foreign, or from a later release.

    Example:
        >>> mg.simulate(agents=100, alpha=1, steps=20).save("run.npz")
        >>> mg.load("run.npz").parameters.agents
        100
    """
    arrays = _arrays_in(path := Path(path).expanduser())
    names = "format", "format_version", "kind", "about", "package_version"
    name, version, kind, about, _ = (str(arrays.pop(key, "")) for key in names)
    if name != FORMAT:
        raise InputError(f"{path} was not written by minority-game")
    if version != str(FORMAT_VERSION) or kind not in _KINDS:
        reads = f"this release reads {', '.join(_KINDS)} in version {FORMAT_VERSION}"
        raise InputError(f"{path} holds a {kind} in format version {version}; {reads}")
    try:
        return getattr(importlib.import_module(__package__), kind)._restored(
            json.loads(about), arrays
        )
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"{path} does not hold a whole {kind}: {error}") from None
