"""Provides a lock that refuses a second holder, in place of making it wait."""

import threading

from minority_game.errors import InputError


class RefusingLock:
    """Guards a `with` block. To enter it while it is held raises InputError with `message`."""

    def __init__(self, message: str) -> None:
        self._lock, self._message = threading.Lock(), message

    def __enter__(self) -> None:
        if not self._lock.acquire(blocking=False):
            raise InputError(self._message)

    def __exit__(self, *error: object) -> None:
        self._lock.release()
