"""Chooses how to play a game, from what each method would cost in time and memory.

All methods of a game give the same result, so the choice is only about speed. The times are
rough single-thread measurements; only their ratios matter here.
"""

import math
import sys
from typing import NamedTuple

import numpy as np

from minority_game import memory
from minority_game.games.engine import BatchEngine, Engine
from minority_game.games.market import WORD, Market, draw, words
from minority_game.games.start import batch_start
from minority_game.parameters import Parameters

_NUMBA_START_SECONDS = 0.5
_NUMBA_BYTES = 120 * memory.MIB
# Asking the system for its limits would take a tenth of the time of such a run.
_TOO_SMALL_TO_CHECK = 32 * memory.MIB
_CACHE_BYTES = 48 * memory.MIB
# A random overlap has a spread of sqrt(p) / 2, so up to here under 0.5 % of them exceed 8 bits.
_LARGEST_P_FOR_8_BITS = 8000


class Method(NamedTuple):
    name: str
    seconds: float
    bytes: int


def _observable_bytes(agents: int, strategies: int) -> int:
    """Three snapshots of the choices, and the arrays made while comparing them."""
    return 104 * agents * strategies


def batch_methods(agents: int, p: int, steps: int, threads: int = 1) -> list[Method]:
    """The ways to play eq:batch, quickest first, with the kernels already loaded."""
    blocks = words(p)
    common = _observable_bytes(agents, 2) + 64 * agents
    packed = 16 * agents * blocks
    per_mu = (80 + 10 * threads) * WORD * blocks
    width = 1 if p <= _LARGEST_P_FOR_8_BITS else 2
    matrix = width * (agents + 64) ** 2
    outliers = int(30 * agents**2 * math.erfc(180 / p**0.5)) if width == 1 else 0
    flip_share = min(0.5, 0.16 * (p / agents) ** 0.5)
    per_byte = 0.025 if matrix < _CACHE_BYTES else 0.07
    overlap_step = flip_share * matrix * per_byte + 3 * agents
    methods = [
        Method("numpy", 1e-9 * steps * (3 * agents * p + 15 * agents + 2e4), 14 * agents * p),
        Method("bids", 1e-9 * steps * (agents * (1.7 * blocks + 2) + 3 * p), 2 * packed + per_mu),
        Method(
            "overlaps",
            1e-9 * (agents**2 * (0.4 + 0.12 * blocks) + steps * overlap_step + 60 * blocks * 64),
            (3 * packed + per_mu + 1024 * blocks)
            + matrix
            + outliers
            + 400 * threads * (agents + 600),
        ),
    ]
    return sorted((m._replace(bytes=m.bytes + common) for m in methods), key=lambda m: m.seconds)


def methods_for(parameters: Parameters, threads: int = 1) -> list[Method]:
    """The ways to play this run, quickest first."""
    n, p, count = parameters.agents, parameters.p, parameters.strategies
    if parameters.is_plain:
        return batch_methods(n, p, parameters.steps, threads)
    online, thermal = parameters.game == "online", parameters.temperature > 0
    size = int(2.2 * count * n * p) + _observable_bytes(n, count) + 32 * n * count
    rounds = parameters.steps * p
    if online and count == 2 and not thermal:
        return [Method("online", 1e-9 * rounds * (0.7 * n + 30), size)]
    per_entry = 0.7 + online * (8 if thermal else 1)
    return [Method("general", 1e-9 * rounds * (per_entry * count * n + 50), size)]


def affordable(methods: list[Method], extra_bytes: int, what: str) -> list[Method]:
    """Those that fit in memory beside `extra_bytes`, quickest first with Numba's start counted."""
    if "numba" not in sys.modules:
        methods = [
            m
            if m.name == "numpy"
            else Method(m.name, m.seconds + _NUMBA_START_SECONDS, m.bytes + _NUMBA_BYTES)
            for m in methods
        ]
    if max(m.bytes for m in methods) + extra_bytes < _TOO_SMALL_TO_CHECK:
        return sorted(methods, key=lambda m: m.seconds)
    room = memory.require(min(m.bytes for m in methods) + extra_bytes, what)
    return sorted((m for m in methods if m.bytes + extra_bytes <= room), key=lambda m: m.seconds)


def batch_engine(market: Market, methods: list[Method], threads: int = 1) -> BatchEngine:
    """An engine by the first method that suits this market. It still needs a `restart`."""
    if methods[0].name == "numpy":
        from minority_game.games.reference import ReferenceEngine

        return ReferenceEngine(market)
    if methods[0].name == "overlaps":
        from minority_game.games.fast.gram import OverlapsTooWideError
        from minority_game.games.fast.overlaps import OverlapsEngine

        width = np.int8 if market.p <= _LARGEST_P_FOR_8_BITS else np.int16
        try:
            return OverlapsEngine(market, threads, width)
        except OverlapsTooWideError:
            pass  # the bids hold any market, in less memory
    from minority_game.games.fast.bids import BidsEngine

    return BidsEngine(market, threads)


def start_game(
    parameters: Parameters, market: Market, methods: list[Method], threads: int
) -> Engine:
    """The run's engine, at t = 0."""
    if parameters.is_plain:
        engine = batch_engine(market, methods, threads)
        engine.restart(batch_start(parameters.q0, parameters.agents))
        return engine
    from minority_game.games.fast.rounds import GeneralEngine, OnlineEngine

    return (OnlineEngine if methods[0].name == "online" else GeneralEngine)(market, parameters)


def set_up(parameters: Parameters, threads: int = 1, extra_bytes: int = 0) -> tuple[Market, Engine]:
    """Checks the memory, draws the market and starts the game."""
    what = f"a run with agents = {parameters.agents} and alpha = {parameters.alpha:g}"
    methods = affordable(methods_for(parameters, threads), extra_bytes, what)
    market = draw(parameters.seed, parameters.agents, parameters.p, parameters.strategies)
    return market, start_game(parameters, market, methods, threads)
