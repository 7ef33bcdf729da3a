"""This module shows the progress of long work, with notices and a bar in a terminal or notebook."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any

# A computation calls such a function with the number of units of work that it has just done.
ProgressCallback = Callable[[int], object]
# This is set while a computation is part of a larger one, which shows the only bar. The function
# is called at each report of progress, and may raise to cancel the computation.
cancellation_check: ContextVar[Callable[[], object] | None] = ContextVar("overseer", default=None)


def _print_to_stderr(text: str) -> None:
    """Prints the text to standard error, unless the process has none."""
    if sys.stderr is not None:
        print(text, file=sys.stderr, flush=True)


# This shows a notice to the user. A worker process replaces it, to pass notices to the workflow.
notify: Callable[[str], None] = _print_to_stderr


def ignore_progress(done: int) -> None:
    """Ignores a report of progress, for a computation that shows no bar."""


@contextmanager
def hiding_bars(on_progress: Callable[[], object] = lambda: None) -> Iterator[None]:
    """Hides the bars of this thread's computations, as they are part of a larger one.

    `on_progress` is called at each of their reports of progress, and may raise to cancel them.
    """
    token = cancellation_check.set(on_progress)
    try:
        yield
    finally:
        cancellation_check.reset(token)


def _is_interactive() -> bool:
    """Returns whether standard error goes to a terminal or a notebook."""
    return sys.stderr is not None and (sys.stderr.isatty() or "ipykernel" in sys.modules)


def _bar_size_options() -> dict[str, Any]:
    """Returns tqdm's options to follow the terminal's size, or a fixed size if it reports none."""
    with suppress(OSError, ValueError):
        columns, rows = os.get_terminal_size(sys.stderr.fileno())
        if columns and rows:
            return {"dynamic_ncols": True}
    return {"ncols": 80, "nrows": 24}


@contextmanager
def progress_bar(total: int, label: str, unit: str = "step") -> Iterator[ProgressCallback]:
    """Yields a function to call with the number of units just done, out of `total`.

    The bar appears after a second, and only on a terminal or in a notebook. A computation that
    is part of a larger one shows no bar, and checks instead whether it has been cancelled.
    """
    if raise_if_cancelled := cancellation_check.get():
        yield lambda done: raise_if_cancelled()
    elif not _is_interactive():
        yield ignore_progress
    else:
        from tqdm import tqdm

        size_options = _bar_size_options()
        with tqdm(
            total=total, desc=label, unit=unit, delay=1, leave=False, miniters=0, **size_options
        ) as bar:
            yield bar.update
