"""Keeps what a worker process's jobs print or read apart from its messages to its parent."""

import io
import os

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
