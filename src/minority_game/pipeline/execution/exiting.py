"""This module ends the workflow with a message, from inside one of Snakemake's callbacks."""

import os
import sys
from typing import NoReturn

from minority_game.pipeline.execution import lock


def exit_with_error(message: str, status: int) -> NoReturn:
    """Prints the message, releases the folder's lock, and ends the process with this status.

    It raises nothing, because Snakemake wraps even a SystemExit from a rule's function in a
    traceback.
    """
    print(message, file=sys.stderr, flush=True)
    lock.release()
    os._exit(status)
