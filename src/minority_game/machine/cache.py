"""The user's cache of what can be computed again. It is never a reason to fail.

An entry is one file, written whole and checked when read. So any number of processes and
machines can share the cache, and it may be damaged, full or deleted at any time.
"""

import hashlib
import os
import tempfile
from contextlib import suppress
from pathlib import Path

from minority_game.machine.atomic import write_atomically

_PROBE_BYTES = 2**18


def usual_home() -> str:
    """Where programs keep their caches, or "" for a user without a home folder."""
    with suppress(RuntimeError):
        return os.environ.get("XDG_CACHE_HOME") or str(Path.home() / ".cache")
    return ""


def _roots() -> list[Path]:
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    return [Path(root) / "minority-game" for root in (chosen, usual_home()) if root]


def has_room(folder: Path) -> bool:
    """A full disk still takes an empty file, so this writes one with content."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder) as file:
            file.write(os.urandom(_PROBE_BYTES))
    except OSError:
        return False
    return True


def is_writable() -> bool:
    return any(map(has_room, _roots()))


def fetch(name: str) -> bytes | None:
    """From the first place that can be written, or from one before it."""
    for root in _roots():
        with suppress(OSError):
            stored = (root / name).read_bytes()
            if hashlib.sha256(content := stored[32:]).digest() == stored[:32]:
                return content
        if has_room(root):
            break
    return None


def keep(name: str, content: bytes) -> None:
    for root in _roots():
        with suppress(OSError):
            return write_atomically(root / name, hashlib.sha256(content).digest() + content)
