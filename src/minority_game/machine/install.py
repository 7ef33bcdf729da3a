"""This module notices what an installation lacks: a dependency, or the edits in a clone.

After `pip install --no-deps`, a dependency may be missing. After `pip install .` without `-e`,
Python imports a copy, so later edits in the clone of the repository have no effect.
"""

import functools
import json
import os
import re
from contextlib import suppress
from pathlib import Path
from urllib.parse import unquote, urlparse

from minority_game.errors import warn

_IMPORTED_PACKAGE = Path(__file__).resolve().parents[1]


def missing_dependencies() -> list[str]:
    """Returns the names of the packages that this one requires, and that are not installed."""
    from importlib import metadata  # This import is slow, and most commands do not need it.

    def is_installed(name: str) -> bool:
        return any(metadata.distributions(name=name))

    package = _IMPORTED_PACKAGE.name
    requirements = metadata.requires(package) if is_installed(package) else None
    # The requirements of an extra have a condition after a semicolon.
    names = [re.split(r"[^\w.-]", line)[0] for line in requirements or () if ";" not in line]
    return [name for name in names if not is_installed(name)]


def describe_missing_dependencies() -> str:
    """Returns a message that names the missing dependencies and the remedy, or else ""."""
    if not (names := missing_dependencies()):
        return ""
    return (
        f"these packages are not installed: {', '.join(names)}. To get them, install "
        "minority-game again without --no-deps. That may replace NumPy and other packages, so "
        "restart a notebook afterwards"
    )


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
            # An installation that left out the dependencies must not replace packages now.
            options = "--no-deps -e" if missing_dependencies() else "-e"
            return (
                f"{clone_file} differs from the code that Python imports, in {_IMPORTED_PACKAGE}. "
                f"To use the clone's code, run: pip install {options} {clone}"
            )
    return ""


def _path_from_url(url: str) -> Path:
    """Returns the path that a file URL names, with its Windows drive or its server, if any."""
    parts = urlparse(url)
    path = unquote(parts.path, errors="surrogateescape")
    if parts.netloc not in ("", "localhost"):
        return Path(f"//{parts.netloc}{path}")
    # In file:///C:/folder, the slash before the drive is no part of the path.
    return Path(path[1:] if Path(path[1:]).drive else path)


@functools.cache
def warn_of_ignored_edit() -> None:
    """Warns, once per process, if the folder from which pip copied the package has changed."""
    # In this file, pip records where a package came from. Only a local folder has "dir_info".
    pattern = f"{_IMPORTED_PACKAGE.name}-*.dist-info/direct_url.json"
    for origin_file in _IMPORTED_PACKAGE.parent.glob(pattern):
        with suppress(OSError, ValueError, KeyError):
            origin = json.loads(origin_file.read_bytes())
            clone = _path_from_url(origin["url"]) / origin.get("subdirectory", "")
            if "dir_info" in origin and (message := describe_ignored_edit(clone)):
                warn(message)
