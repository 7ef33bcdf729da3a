"""This module caches data in the user's cache folder. A fault of that folder raises no error.

An entry is one file, and its name is its path inside the folder. It is written atomically and
starts with a checksum. So any number of processes and machines can share the cache, and it may be
damaged, full or deleted at any time.
"""

import hashlib
import os
import tempfile
from contextlib import suppress
from pathlib import Path

from minority_game.machine.atomic import write_atomically

_TEST_FILE_BYTES = 2**18
_CHECKSUM_BYTES = hashlib.sha256().digest_size
_kept_folders: list[Path] = []  # If there are any, they count in place of the environment's.


def user_cache_folder() -> str:
    """Returns the folder in which programs keep their caches, or "" for a user without a home."""
    with suppress(RuntimeError):
        return os.environ.get("XDG_CACHE_HOME") or str(Path.home() / ".cache")
    return ""


def _cache_folders() -> list[Path]:
    """Returns the folders that may hold the cache, with the preferred one first."""
    parents = (os.environ.get("NUMBA_CACHE_DIR"), user_cache_folder())
    return _kept_folders or [Path(parent) / "minority-game" for parent in parents if parent]


def move_numbas_own_cache(folder: Path) -> None:
    """Sends what Numba caches for the user's functions to a folder, while this cache stays put.

    It must be called before Numba is imported.
    """
    _kept_folders[:] = _cache_folders()
    os.environ["NUMBA_CACHE_DIR"] = str(folder)


def has_room(folder: Path) -> bool:
    """Returns whether a file can be written in the folder, which is made if it is missing."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder) as file:
            file.write(os.urandom(_TEST_FILE_BYTES))  # A full disk would still take an empty file.
    except OSError:
        return False
    return True


def is_writable() -> bool:
    """Returns whether any of the cache folders can take a new entry."""
    return any(map(has_room, _cache_folders()))


def read_entry(name: str) -> bytes | None:
    """Returns the content of a cache entry, or None if it is missing or damaged.

    The search ends at the first writable cache folder, since that is where new entries go.
    """
    for folder in _cache_folders():
        with suppress(OSError):
            stored = (folder / name).read_bytes()
            checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
            if hashlib.sha256(content).digest() == checksum:
                return content
        if has_room(folder):
            break
    return None


def write_entry(name: str, content: bytes) -> None:
    """Stores an entry in the first cache folder that takes it, or nowhere if none does."""
    for folder in _cache_folders():
        with suppress(OSError):
            write_atomically(folder / name, hashlib.sha256(content).digest() + content)
            return
