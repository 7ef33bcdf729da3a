"""Refuses a second holder of a lock, in place of making it wait."""

import threading

from minority_game.errors import InputError


def refuse_if_held(lock: threading.Lock, message: str) -> threading.Lock:
    """Returns the lock for a `with` block, or raises InputError with this message if it is held.

    The block takes and releases the lock itself, in C, so Ctrl-C cannot leave it held. If two
    threads pass this check at the same moment, the second one waits for the first.
    """
    if lock.locked():
        raise InputError(message)
    return lock
