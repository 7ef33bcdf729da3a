"""What the user sees of long work: notices, and a bar on a terminal or in a notebook."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any

Tick = Callable[[int], object]
# Set while a computation is one part of a larger one, which has the bar and may call it off.
overseer: ContextVar[Callable[[], None] | None] = ContextVar("overseer", default=None)


def _print(text: str) -> None:
    if sys.stderr is not None:
        print(text, file=sys.stderr, flush=True)


# A worker process replaces this, to pass its notices on.
notify: Callable[[str], None] = _print


def silent(done: int) -> None:
    """The tick of a computation that shows no progress."""


def _is_watched() -> bool:
    return sys.stderr is not None and (sys.stderr.isatty() or "ipykernel" in sys.modules)


@contextmanager
def progress_bar(total: int, label: str, unit: str = "step") -> Iterator[Tick]:
    """Yields a function to call with the number of units just done."""
    if check := overseer.get():
        yield lambda done: check()
    elif not _is_watched():
        yield silent
    else:
        from tqdm import tqdm

        look: dict[str, Any] = {"ncols": 80, "nrows": 24}  # for a terminal that says 0
        with suppress(OSError, ValueError):
            look = (
                {"dynamic_ncols": True} if all(os.get_terminal_size(sys.stderr.fileno())) else look
            )
        with tqdm(
            total=total, desc=label, unit=unit, delay=1, leave=False, miniters=0, **look
        ) as bar:
            yield bar.update
