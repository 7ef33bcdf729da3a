"""Chooses the quickest method that the machine can afford."""

import sys
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from minority_game.engines.costs import Method, methods_for
from minority_game.errors import InputError, SlowWarning, warn
from minority_game.machine import limits, progress, ram
from minority_game.parameters import Parameters

_START_SECONDS = 1.0  # of a compiled engine. With an empty cache it takes several times as long.
_NUMBA_BYTES = 150 * ram.MIB
_SECONDS_WORTH_A_WARNING = 2
_forced: ContextVar[tuple[str, int] | None] = ContextVar("forced", default=None)
_loaded: set[str] = set()
# No one run of a long loop repays an engine's start, so what it would have saved counts too.
_missed: defaultdict[str, float] = defaultdict(float)


@contextmanager
def forcing(name: str, width: int = 1) -> Iterator[None]:
    """Makes this thread use that method wherever it can, to test or to time it."""
    token = _forced.set((name, width))
    try:
        yield
    finally:
        _forced.reset(token)


def note_loaded(method: Method) -> None:
    _loaded.add(method.name)


def _with_starts(methods: list[Method]) -> list[Method]:
    """A run that NumPy soon ends must not wait for the compiler, unless it is one of many."""
    in_numpy = min((m.seconds for m in methods if not m.is_compiled), default=_START_SECONDS)
    has_numba = "numba" in sys.modules
    if has_numba and (in_numpy >= _START_SECONDS or progress.overseer.get()):
        return methods
    waiting = {m.name for m in methods if m.is_compiled} - _loaded
    at_hand = min(m.seconds for m in methods if m.name not in waiting)

    def started(method: Method) -> Method:
        start = max(0, _START_SECONDS - _missed[method.name])
        _missed[method.name] += max(0, at_hand - method.seconds)
        size = method.bytes + _NUMBA_BYTES * (not has_numba)
        return method._replace(seconds=method.seconds + start, bytes=size)

    return [started(m) if m.name in waiting else m for m in methods]


def _without_compiler(methods: list[Method], extra_bytes: int) -> list[Method]:
    """The methods in NumPy, if Numba is turned off or cannot load. Otherwise none."""
    plain = [method for method in methods if not method.is_compiled]
    try:
        ram.require_library("numba")
    except MemoryError as error:
        if plain[0].bytes + extra_bytes > ram.available():
            raise
        cause = str(error)
    else:
        if not limits.compiler_is_off():
            return []
        cause = "NUMBA_DISABLE_JIT is set"
    slow, fast = plain[0].seconds, min(method.seconds for method in methods)
    if slow > max(_SECONDS_WORTH_A_WARNING, 3 * fast):
        times = f"{slow / fast:.0f} times as long"
        warn(f"this run uses NumPy and takes about {times}: {cause}", SlowWarning)
    return plain


def affordable(methods: list[Method], extra_bytes: int, what: str) -> list[Method]:
    """Those that fit in memory beside `extra_bytes`, quickest first with their start counted."""
    if (forced := _forced.get()) and (own := [m for m in methods if m.name == forced[0]]):
        return [own[0]._replace(width=forced[1])]
    methods = _with_starts(_without_compiler(methods, extra_bytes) or methods)
    if max(m.bytes for m in methods) + extra_bytes < ram.TOO_SMALL_TO_CHECK:
        return sorted(methods, key=lambda m: m.seconds)
    room = ram.require(min(m.bytes for m in methods) + extra_bytes, what)
    return sorted((m for m in methods if m.bytes + extra_bytes <= room), key=lambda m: m.seconds)


def usable_methods(
    run: Parameters, threads: int = 1, extra_bytes: int = 0, records: frozenset[str] = frozenset()
) -> list[Method]:
    """Raises TooLargeError if there are none."""
    what = f"a run with agents = {run.agents} and alpha = {run.alpha:g}"
    if extra_bytes:
        what += f", with its record of steps = {run.steps},"
    if not (methods := methods_for(run, threads, records)):
        raise InputError(f"no engine plays {run.rules_in_words}")
    found = affordable(methods, extra_bytes, what)
    if run.needs & {"real spins", "real signals"}:  # NumPy would add them in another order
        found.sort(key=lambda method: not method.is_compiled)
    return found
