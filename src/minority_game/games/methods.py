"""Chooses the quickest method that the machine can afford, and sets up its engine."""

import functools
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

from minority_game.errors import InputError, SlowWarning
from minority_game.games.costs import Method, is_batch, methods_for
from minority_game.games.engine import BatchEngine, Engine
from minority_game.games.market import VARIANT_STREAM, Market, draw, stream
from minority_game.games.reference import ReferenceEngine
from minority_game.games.ruled import NumpyEngine
from minority_game.games.start import Scale
from minority_game.machine import limits, ram
from minority_game.parameters import Parameters

_NUMBA_START_SECONDS = 1.0
_NUMBA_BYTES = 150 * ram.MIB
# Asking the system for its limits would take a tenth of the time of such a run.
_TOO_SMALL_TO_CHECK = 8 * ram.MIB
_SECONDS_WORTH_A_WARNING = 2
_forced: ContextVar[tuple[str, int] | None] = ContextVar("forced", default=None)


@contextmanager
def forcing(name: str, width: int = 1) -> Iterator[None]:
    """Makes this thread use that method wherever it can: to check it, or to compile it."""
    token = _forced.set((name, width))
    try:
        yield
    finally:
        _forced.reset(token)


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
    slow, fast = plain[0].seconds, methods[0].seconds
    if slow > max(_SECONDS_WORTH_A_WARNING, 3 * fast):
        text = f"this run uses NumPy and takes about {slow / fast:.0f} times as long: {cause}"
        warnings.warn(text, SlowWarning, stacklevel=2)
    return plain


def affordable(methods: list[Method], extra_bytes: int, what: str) -> list[Method]:
    """Those that fit in memory beside `extra_bytes`, quickest first with Numba's start counted."""
    if (forced := _forced.get()) and (own := [m for m in methods if m.name == forced[0]]):
        return [own[0]._replace(width=forced[1])]
    methods = _without_compiler(methods, extra_bytes) or methods
    if "numba" not in sys.modules:
        # No one run of a long loop repays the start, so the runs so far count towards it.
        start = max(0, _NUMBA_START_SECONDS - ReferenceEngine.seconds_played)
        methods = [
            m._replace(seconds=m.seconds + start, bytes=m.bytes + _NUMBA_BYTES)
            if m.is_compiled
            else m
            for m in methods
        ]
    if max(m.bytes for m in methods) + extra_bytes < _TOO_SMALL_TO_CHECK:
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
        names = ", ".join(f"{rule.name} = {value}" for rule, value in run.variants.items())
        raise InputError(f"no engine plays {names}")
    found = affordable(methods, extra_bytes, what)
    if run.needs & {"real spins", "real signals"}:  # NumPy would add them in another order
        return [method for method in found if method.is_compiled] or found
    return found


def batch_engine(
    market: Market, methods: list[Method], threads: int = 1, any_start: bool = True
) -> BatchEngine:
    """An engine by the first method that suits this market. It still needs a `restart`.

    Without `any_start`, it may save memory by taking only starts with all agents on one side.
    """
    if methods[0].name == "numpy":
        return ReferenceEngine(market)
    if methods[0].name == "overlaps":
        from minority_game.games.fast.gram import OverlapsTooWideError
        from minority_game.games.fast.overlaps import OverlapsEngine

        try:
            return OverlapsEngine(market, threads, _overlap_type(methods[0]), any_start)
        except OverlapsTooWideError:
            pass  # the bids hold any market, in less memory
    from minority_game.games.fast.bids import BidsEngine

    return BidsEngine(market, threads)


def _overlap_type(method: Method) -> type:
    return np.int8 if method.width == 1 else np.int16


def engine_of(run: Parameters, market: Market, methods: list[Method], threads: int) -> Engine:
    """An engine by the first of the methods. It still needs to `resume` from somewhere."""
    if is_batch(run):
        return batch_engine(market, methods, threads)
    if (name := methods[0].name) == "numpy rules":
        return NumpyEngine(market, run)
    from minority_game.games.fast import fields, gram, online, rounds

    if name == "field by overlaps":
        try:
            return fields.FieldByOverlaps(market, run, threads, _overlap_type(methods[0]))
        except gram.OverlapsTooWideError:
            pass
    engines = {"online": online.OnlineEngine, "rounds": rounds.RoundsEngine}
    return engines.get(name, fields.FieldByBids)(market, run)


def market_of(run: Parameters, own: Market | None = None) -> Market:
    """The run's market, from its seed or from the user's own strategies."""
    market = own or draw(run.seed, run.agents, run.p, run.strategies)
    source = functools.partial(stream, run.seed, run.agents, run.p, VARIANT_STREAM)
    for rule, value in run.variants.items():
        market = rule.market(value, market, source) if rule.market else market
    return market


def start_game(run: Parameters, market: Market, methods: list[Method], threads: int) -> Engine:
    """The run's engine, at t = 0."""
    engine = engine_of(run, market, methods, threads)
    engine.resume({"q": Scale(run).start(run.q0)})
    return engine


def set_up(run: Parameters, threads: int = 1) -> tuple[Market, Engine]:
    """Checks the memory, draws the market and starts the game."""
    methods, market = usable_methods(run, threads), market_of(run)
    return market, start_game(run, market, methods, threads)


def set_up_batch(run: Parameters, threads: int = 1) -> tuple[Market, BatchEngine]:
    """`set_up` for the paper's own game."""
    market, engine = set_up(run, threads)
    assert isinstance(engine, BatchEngine), "only eq:batch can be restarted and nudged"
    return market, engine
