"""This module notices edits in a clone of the repository that the installed package lacks.

After `pip install .` without `-e`, Python imports a copy, so later edits have no effect.
"""

import functools
import json
import os
from contextlib import suppress
from pathlib import Path
from urllib.parse import unquote, urlparse

from minority_game.errors import warn

_IMPORTED_PACKAGE = Path(__file__).resolve().parents[1]


def _is_chosen_by_pythonpath() -> bool:
    """Returns whether PYTHONPATH selects the imported package, outside any site-packages."""
    entries = os.environ.get("PYTHONPATH", "").split(os.pathsep)
    folders = [Path(entry).resolve() for entry in entries if entry]
    parent = _IMPORTED_PACKAGE.parent
    return parent in folders and "-packages" not in parent.name


def describe_ignored_edit(clone: Path) -> str:
    """Returns a message if a source file of the clone differs from the imported one, or else "".

    `clone` is the repository's top folder. The source files are those in Python and in Typst. There
    is no message if the user has chosen the imported package through PYTHONPATH.
    """
    clone_package = (clone / "src" / _IMPORTED_PACKAGE.name).resolve()
    if clone_package == _IMPORTED_PACKAGE or _is_chosen_by_pythonpath():
        return ""
    for clone_file in sorted([*clone_package.rglob("*.py"), *clone_package.rglob("*.typ")]):
        imported_file = _IMPORTED_PACKAGE / clone_file.relative_to(clone_package)
        if not imported_file.is_file() or imported_file.read_bytes() != clone_file.read_bytes():
            return (
                f"{clone_file} differs from the code that Python imports, in {_IMPORTED_PACKAGE}. "
                f"To use the clone's code, run: pip install -e {clone}"
            )
    return ""


@functools.cache
def warn_of_ignored_edit() -> None:
    """Warns, once per process, if the folder from which pip copied the package has changed."""
    # In this file, pip records where a package came from. Only a local folder has "dir_info".
    pattern = f"{_IMPORTED_PACKAGE.name}-*.dist-info/direct_url.json"
    for origin_file in _IMPORTED_PACKAGE.parent.glob(pattern):
        with suppress(OSError, ValueError, KeyError):
            origin = json.loads(origin_file.read_bytes())
            clone = Path(unquote(urlparse(origin["url"]).path))
            if "dir_info" in origin and (message := describe_ignored_edit(clone)):
                warn(message)
