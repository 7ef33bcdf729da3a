"""This module ends the workflow with a message, from inside one of Snakemake's callbacks."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn

from minority_game.errors import InputError
from minority_game.pipeline.execution import lock


def exit_with_error(message: str, status: int) -> NoReturn:
    """Prints the message, releases the folder's lock, and ends the process with this status.

    It raises nothing, because Snakemake wraps even a SystemExit from a rule's function in a
    traceback.
    """
    print(message, file=sys.stderr, flush=True)
    lock.release()
    os._exit(status)


@contextmanager
def exiting_on_error(status: int = 1) -> Iterator[None]:
    """Prints an InputError or an OSError from its block without a traceback, and exits.

    The exit status is `status` for the first, and 1 for the second.
    """
    try:
        yield
    except InputError as error:
        exit_with_error(f"Error: {error}", status)
    except OSError as error:
        file = f"{error.filename}: " if error.filename else ""
        exit_with_error(f"Error: {file}{error.strerror}", 1)


@contextmanager
def exiting_on_bad_config() -> Iterator[None]:
    """Prints an InputError from its block as a fault of the config, and exits with status 2."""
    try:
        yield
    except InputError as error:
        exit_with_error(f"Error in the config: {error}", 2)
