"""A progress bar for long computations, shown only on a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Tick = Callable[[int], object]


def silent(done: int) -> None:
    """The tick of a computation that shows no progress."""


@contextmanager
def progress_bar(total: int, label: str, unit: str = "step") -> Iterator[Tick]:
    """Yields a function to call with the number of units just done."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield silent
        return
    from tqdm import tqdm

    with tqdm(total=total, desc=label, unit=unit, delay=1, leave=False) as bar:
        yield bar.update
