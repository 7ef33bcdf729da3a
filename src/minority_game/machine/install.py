"""Notices edits in a clone that the installed package does not have."""

import functools
import json
import os
from contextlib import suppress
from pathlib import Path
from urllib.parse import unquote, urlparse

from minority_game.errors import warn

_PACKAGE = Path(__file__).resolve().parents[1]


def ignored_edit(clone: Path) -> str:
    """What is wrong, if Python imports other code than this clone holds. Otherwise ""."""
    source = (clone / "src" / _PACKAGE.name).resolve()
    chosen = [Path(x).resolve() for x in os.environ.get("PYTHONPATH", "").split(os.pathsep) if x]
    if source == _PACKAGE or (
        _PACKAGE.parent in chosen and "-packages" not in _PACKAGE.parent.name
    ):
        return ""
    for path in sorted([*source.rglob("*.py"), *source.rglob("*.typ")]):
        twin = _PACKAGE / path.relative_to(source)
        if not twin.is_file() or twin.read_bytes() != path.read_bytes():
            return (
                f"{path} differs from the code that Python imports, in {_PACKAGE}. "
                f"To use the clone's code, run: pip install -e {clone}"
            )
    return ""


@functools.cache
def warn_of_ignored_edit() -> None:
    """pip notes the folder from which it has copied a package."""
    for note in _PACKAGE.parent.glob(f"{_PACKAGE.name}-*.dist-info/direct_url.json"):
        with suppress(OSError, ValueError, KeyError):
            about = json.loads(note.read_bytes())
            clone = Path(unquote(urlparse(about["url"]).path))
            if "dir_info" in about and (fault := ignored_edit(clone)):
                warn(fault)
