"""Plays one run of an experiment, so that its result depends on its parameters alone.

An experiment is a function of the user's, and a run is one call of it. Its point is the dictionary
of its parameters. Users often draw from the global generators of NumPy and of `random`, so these
are seeded for each run.
"""

import hashlib
import random
import threading
from collections.abc import Callable, Iterator, Mapping, Set
from contextlib import contextmanager
from typing import Any

import numpy as np

from minority_game.experiments.points import Point, to_python
from minority_game.experiments.rows import RunRows, rows_of

# The global generators belong to the whole process, so it plays only one run at a time.
_run_lock = threading.RLock()
_this_thread = threading.local()


def _stable_text(value: Any) -> str:
    """Returns a text for a value that is the same in every process, and for 25 as for 25.0."""
    value = to_python(value)
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if isinstance(value, str):
        return ascii(value)
    if isinstance(value, Mapping):
        return _stable_text({(_stable_text(key), _stable_text(value[key])) for key in value})
    if isinstance(value, Set):
        return str(sorted(map(_stable_text, value)))
    if isinstance(value, list | tuple):
        return str(list(map(_stable_text, value)))
    if isinstance(value, bool | int | float):
        return repr(value)
    # The text of any other object may hold its address, or state that differs between its copies.
    return str(getattr(value, "__name__", type(value).__name__))


@contextmanager
def seeded_by(point: Point) -> Iterator[None]:
    """Seeds both global generators from a point, and restores them afterwards.

    Meanwhile, any other thread that tries the same has to wait.
    """
    digest = hashlib.sha256(_stable_text(point).encode()).digest()
    with _run_lock:
        numpy_state, python_state = np.random.get_state(legacy=False), random.getstate()
        was_playing, _this_thread.is_playing = is_inside_run(), True
        try:
            np.random.seed(np.frombuffer(digest, "<u4").tolist())
            random.seed(digest)
            yield
        finally:
            _this_thread.is_playing = was_playing
            np.random.set_state(numpy_state)
            random.setstate(python_state)


def is_inside_run() -> bool:
    """Returns whether this thread is playing a run, as it is if an experiment itself sweeps."""
    return getattr(_this_thread, "is_playing", False)


def play_run(function: Callable[..., Any], point: Point) -> RunRows:
    """Calls an experiment with the parameters of a point, and returns its rows."""
    with seeded_by(point):
        return rows_of(function(**point))
