"""Keeps what a worker process's jobs print or read apart from its messages to its parent."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

_STDIN, _STDOUT, _STDERR = 0, 1, 2


def take_over_standard_streams() -> tuple[io.BufferedReader, io.BufferedWriter]:
    """Returns this process's standard input and output, for the caller's use alone.

    Any other code then reads an empty input, and prints to standard error.
    """
    requests, replies = os.fdopen(os.dup(_STDIN), "rb"), os.fdopen(os.dup(_STDOUT), "wb")
    empty_input = os.open(os.devnull, os.O_RDONLY)
    os.dup2(empty_input, _STDIN)
    os.close(empty_input)
    os.dup2(_STDERR, _STDOUT)
    return requests, replies


@contextmanager
def printing_to(log_file: str) -> Iterator[None]:
    """Adds to a file all that this process prints, also from compiled code and child processes."""
    stdout: Any = sys.__stdout__
    stdout.reconfigure(line_buffering=True)  # A crash then loses no whole line.
    originals = {descriptor: os.dup(descriptor) for descriptor in (_STDOUT, _STDERR)}
    with Path(log_file).open("ab") as log:
        for descriptor in originals:
            os.dup2(log.fileno(), descriptor)
    try:
        yield
    finally:
        stdout.flush()
        sys.stderr.flush()
        for descriptor, original in originals.items():
            os.dup2(original, descriptor)
            os.close(original)
