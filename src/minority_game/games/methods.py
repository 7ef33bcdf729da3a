"""Chooses how to play a game, from what each method would cost in time and memory.

All methods of a game give the same result, so the choice is only about speed. The times are
single-thread measurements (`benchmarks costs` sets them beside the machine's).
"""

import math
import sys
from typing import NamedTuple

import numpy as np

from minority_game import memory
from minority_game.games.engine import BatchEngine, Engine
from minority_game.games.market import WORD, Market, draw, words
from minority_game.games.reference import ReferenceEngine
from minority_game.games.start import batch_start
from minority_game.parameters import Parameters

_NUMBA_START_SECONDS = 1.0
_NUMBA_BYTES = 150 * memory.MIB
# Asking the system for its limits would take a tenth of the time of such a run.
_TOO_SMALL_TO_CHECK = 8 * memory.MIB
_CACHE_BYTES = 32 * memory.MIB
# A random overlap has a spread of sqrt(p) / 2, so up to here under 0.5 % of them exceed 8 bits.
_LARGEST_P_FOR_8_BITS = 8000


class Method(NamedTuple):
    name: str
    seconds: float
    bytes: int
    set_up_seconds: float = 0.0  # the part of `seconds` that runs on one market can share


def _method(name: str, set_up_ns: float, play_ns: float, size: float) -> Method:
    return Method(name, 1e-9 * (set_up_ns + play_ns), int(size), 1e-9 * set_up_ns)


def _observable_bytes(agents: int, strategies: int, turns: int) -> int:
    """The choices halfway through the window, and the arrays made for one block of agents."""
    width = np.min_scalar_type(turns // 4).itemsize
    return strategies * (2 * width * agents + 100 * min(agents, 2**13))


def batch_methods(agents: int, p: int, steps: int, threads: int = 1) -> list[Method]:
    """The ways to play eq:batch, quickest first, with the kernels already loaded."""
    blocks = words(p)
    common = _observable_bytes(agents, 2, steps)
    packed = 16 * agents * blocks
    drawing, drawn = agents * (18 * blocks + 80), 3 * min(packed, 2**19 + 16 * blocks)
    compiled = common + packed + drawn + (130 + 10 * threads) * WORD * blocks
    width = 1 if p <= _LARGEST_P_FOR_8_BITS else 2
    matrix = width * (agents + 64) ** 2
    outliers = 30 * agents**2 * math.erfc(180 / p**0.5) if width == 1 else 0
    flip_share = min(0.5, 0.16 * (p / agents) ** 0.5)
    per_byte = 0.03 if matrix < _CACHE_BYTES else 0.055
    per_block = (1 if packed < _CACHE_BYTES / 2 else 1.7) + 4 * flip_share
    methods = [
        _method(
            "numpy",
            10 * agents * p,
            steps * (4 * agents * p + 25 * agents + 3e4),
            common + 14 * agents * p + 80 * agents,
        ),
        _method(
            "bids",
            drawing,
            steps * (agents * (blocks * per_block + 2) + 10 * p),
            compiled + 37 * agents,
        ),
        _method(
            "overlaps",
            drawing + agents**2 * (0.4 + 0.13 * blocks) + 8000 * blocks,
            steps * (flip_share * matrix * per_byte + 1.5 * agents),
            compiled + packed + matrix + outliers + 400 * threads * (agents + 600) + 120 * agents,
        ),
    ]
    return sorted(methods, key=lambda m: m.seconds)


def methods_for(run: Parameters, threads: int = 1, with_bids: bool = False) -> list[Method]:
    """The ways to play this run, quickest first. `with_bids` asks for its attendance."""
    n, p, count = run.agents, run.p, run.strategies
    if run.is_plain:
        found = batch_methods(n, p, run.steps, threads)
        return [method for method in found if not (with_bids and method.name == "overlaps")]
    online, thermal, rounds = run.game == "online", run.temperature > 0, run.steps * p
    size = 2.3 * count * n * p + _observable_bytes(n, count, rounds) + 40 * n * count + 24 * p
    if online and count == 2 and not thermal:
        return [_method("online", 5 * n * p, rounds * (0.7 * n + 30), size)]
    per_entry = 1.2 + online * (12 if thermal else 1.5)
    return [_method("general", 5 * count * n * p, rounds * (per_entry * count * n + 50), size)]


def affordable(methods: list[Method], extra_bytes: int, what: str) -> list[Method]:
    """Those that fit in memory beside `extra_bytes`, quickest first with Numba's start counted."""
    plain = [method for method in methods if method.name == "numpy"]
    try:
        memory.require_library("numba")
    except MemoryError:
        if not plain or plain[0].bytes + extra_bytes > memory.available():
            raise
        methods = plain
    if "numba" not in sys.modules:
        # No one run of a long loop repays the start, so the runs so far count towards it.
        start = max(0, _NUMBA_START_SECONDS - ReferenceEngine.seconds_played)
        methods = [
            m if m in plain else m._replace(seconds=m.seconds + start, bytes=m.bytes + _NUMBA_BYTES)
            for m in methods
        ]
    if max(m.bytes for m in methods) + extra_bytes < _TOO_SMALL_TO_CHECK:
        return sorted(methods, key=lambda m: m.seconds)
    room = memory.require(min(m.bytes for m in methods) + extra_bytes, what)
    return sorted((m for m in methods if m.bytes + extra_bytes <= room), key=lambda m: m.seconds)


def usable_methods(
    run: Parameters, threads: int = 1, extra_bytes: int = 0, with_bids: bool = False
) -> list[Method]:
    """Raises TooLargeError if there are none."""
    what = f"a run with agents = {run.agents} and alpha = {run.alpha:g}"
    if extra_bytes:
        what += f", with its record of steps = {run.steps},"
    return affordable(methods_for(run, threads, with_bids), extra_bytes, what)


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

        width = np.int8 if market.p <= _LARGEST_P_FOR_8_BITS else np.int16
        try:
            return OverlapsEngine(market, threads, width, any_start)
        except OverlapsTooWideError:
            pass  # the bids hold any market, in less memory
    from minority_game.games.fast.bids import BidsEngine

    return BidsEngine(market, threads)


def market_of(run: Parameters) -> Market:
    return draw(run.seed, run.agents, run.p, run.strategies)


def start_game(run: Parameters, market: Market, methods: list[Method], threads: int) -> Engine:
    """The run's engine, at t = 0."""
    if run.is_plain:
        engine = batch_engine(market, methods, threads)
        engine.restart(batch_start(run.q0, run.agents))
        return engine
    from minority_game.games.fast.rounds import GeneralEngine, OnlineEngine

    return (OnlineEngine if methods[0].name == "online" else GeneralEngine)(market, run)


def set_up(run: Parameters, threads: int = 1) -> tuple[Market, Engine]:
    """Checks the memory, draws the market and starts the game."""
    methods, market = usable_methods(run, threads), market_of(run)
    return market, start_game(run, market, methods, threads)


def set_up_batch(run: Parameters, threads: int = 1) -> tuple[Market, BatchEngine]:
    """`set_up` for the paper's own game."""
    market, engine = set_up(run, threads)
    assert isinstance(engine, BatchEngine), "only eq:batch can be restarted and nudged"
    return market, engine
