"""Writes a file completely or not at all, by renaming a temporary file."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO


@contextmanager
def open_atomically(path: Path) -> Iterator[BinaryIO]:
    """Yields a binary file that replaces `path` once the `with` block ends without an error.

    On failure (a full disk, say) the old file stays, and the OSError names `path`. As with
    `open`, a link is followed, and a file keeps its permissions. Missing folders are made.
    """
    target = Path(os.path.realpath(path))
    if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
        # A device or a pipe is written directly. A folder or a read-only file raises here.
        with path.open("wb") as file:
            yield file
        return
    temporary = target.parent / f".{os.urandom(16).hex()}.partial"
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with temporary.open("wb") as file:
            with suppress(OSError):
                temporary.chmod(stat.S_IMODE(target.stat().st_mode))
            yield file
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(target)
    except OSError as error:
        raise OSError(error.errno, f"not written: {error.strerror}", str(path)) from None
    finally:
        with suppress(OSError):
            temporary.unlink()


def write_atomically(path: Path, content: bytes) -> None:
    """Writes the content to a file, which keeps its old content if that fails."""
    with open_atomically(path) as file:
        file.write(content)
