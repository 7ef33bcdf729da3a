"""The ways to play a game: what each offers, and what it would cost in time and memory.

All ways give the same result, so the choice is only about speed. The times are single-thread
measurements (`benchmarks costs` sets them beside the machine's).
"""

import math
from typing import NamedTuple

import numpy as np

from minority_game.engines import crowd
from minority_game.engines.reference import exact_float
from minority_game.machine.ram import MIB
from minority_game.market import WORD, words
from minority_game.parameters import Parameters

_CACHE_BYTES = 32 * MIB
# A random overlap has a spread of sqrt(p) / 2, so up to here under 0.5 % of them exceed 8 bits.
_LARGEST_P_FOR_8_BITS = 8000
_MOST_AGENTS_IN_COLUMNS = 2**23  # beyond this, memory is dearer than time

# A method plays a run only if it offers all that the run's variants need (`Variant.needs`), so
# none can ignore a parameter. "bids" and "wealth" are needs of records.
_PAPERS = {"market"}
_FIELDS = {"market", "choose", "learn", "model", "other spins", "strategies"}
_ONLINE = {"market", "signal", "game", "information", "strategies", "bids", "wealth"}
_ALL = _FIELDS | _ONLINE | {"real signals", "real spins"}
OFFERS = {
    "numpy": _PAPERS | {"bids"},
    "bids": _PAPERS | {"bids"},
    "overlaps": _PAPERS,
    "numpy rules": _ALL,
    "field by bids": _FIELDS | {"signal", "bids"},
    "field by overlaps": _FIELDS,
    "online": _ONLINE,
    "rounds": _ALL,
}


class Method(NamedTuple):
    name: str
    seconds: float
    bytes: int
    set_up_seconds: float = 0.0  # the part of `seconds` that runs on one market can share
    width: int = 1  # of an overlap in bytes, or of an on-line score in pairs of bytes

    @property
    def is_compiled(self) -> bool:
        return not self.name.startswith("numpy")


def _method(name: str, set_up_ns: float, play_ns: float, size: float, width: int = 1) -> Method:
    return Method(name, 1e-9 * (set_up_ns + play_ns), int(size), 1e-9 * set_up_ns, width)


def _observable_bytes(agents: int, strategies: int, turns: int) -> int:
    """The choices halfway through the window, and the arrays made for one block of agents."""
    width = np.min_scalar_type(turns // 4).itemsize
    return strategies * (2 * width * agents + 100 * min(agents, 2**13))


def has_columns(agents: int, p: int) -> bool:
    """Whether the bids keep their quicker second copy of xi. Its 16-bit sums limit p."""
    return p <= 512 and agents <= _MOST_AGENTS_IN_COLUMNS


def batch_methods(
    agents: int, p: int, steps: int, threads: int = 1, density: float = 0.5
) -> list[Method]:
    """The ways to play eq:batch, with the kernels already loaded. `density` is the mean xi^2."""
    blocks, spread = words(p), p * (2 * density) ** 2
    common = _observable_bytes(agents, 2, steps)
    packed, floats = 16 * agents * blocks, agents * p * np.dtype(exact_float(agents, p)).itemsize
    drawing, drawn = agents * (18 * blocks + 80), 3 * min(packed, 2**19 + 16 * blocks)
    compiled = common + packed + drawn + (130 + 10 * threads) * WORD * blocks
    width = 1 if spread <= _LARGEST_P_FOR_8_BITS else 2
    matrix = width * (agents + 64) ** 2
    outliers = 30 * agents**2 * math.erfc(180 / spread**0.5) if width == 1 else 0
    flip_share = min(0.5, 0.16 * (p / agents) ** 0.5)
    per_byte = 0.03 if matrix < _CACHE_BYTES else 0.055
    per_block = (1 if packed < _CACHE_BYTES / 2 else 1.7) + 4 * flip_share
    per_block -= 0.5 * has_columns(agents, p)
    return [
        _method(
            "numpy",
            4 * agents * p,
            steps * (floats * (0.05 if floats < _CACHE_BYTES / 2 else 0.09) + 6 * agents + 2.5e4),
            common + floats + 4 * agents * p + 80 * agents + 40 * p,
        ),
        _method(
            "bids",
            drawing,
            steps * (agents * (blocks * per_block + 2) + 10 * p),
            compiled + agents * (37 + has_columns(agents, p) * (p // 4 + 2)),
        ),
        _method(
            "overlaps",
            drawing + agents**2 * (0.4 + 0.13 * blocks) + 8000 * blocks,
            steps * (flip_share * matrix * per_byte + 1.5 * agents),
            compiled + packed + matrix + outliers + 400 * threads * (agents + 600) + 120 * agents,
            width,
        ),
    ]


def _ruled_methods(run: Parameters, threads: int, density: float) -> list[Method]:
    n, p, steps, online = run.agents, run.p, run.steps, run.game == "online"
    items = n if run.strategies == 2 else n * run.strategies
    choices, entries = steps * (p if online else 1), steps * p * items
    hooks = [rule.seconds * 1e9 for rule in run.variants if rule.choose or rule.learn]
    choosing, calls = items * (1 + sum(hooks)), 2e4 * (1 + len(hooks) + run.strategies - 2)
    state = _observable_bytes(n, run.strategies, choices) + 110 * items + 40 * p
    entry_bytes, set_up = (run.strategies + 0.3) * n * p + items * p, 5 * run.strategies * n * p
    in_numpy = choices * (calls + 4 * choosing) + 2000 * steps * p * ("signal" in run.needs)
    found = [
        _method(
            "numpy rules", set_up, in_numpy + 0.7 * entries, state + entry_bytes + 8 * items * p
        ),
        _method("rounds", set_up, choices * (choosing + 150) + 0.6 * entries, state + entry_bytes),
    ]
    if online:
        if n > crowd.LARGEST_SIGNAL:
            return found
        signals = "signal" in run.needs
        width = 1 + crowd.needs_32_bits(n, 1 if signals else n)
        each = 30 + (n + 8) * (run.strategies - 1) * 0.16 * width * (1 + 0.7 * (items * p > 2**22))
        size = crowd.bytes_needed(n, p, run.strategies) + 100 * n * signals + 2**19
        size += _observable_bytes(n, run.strategies, choices)
        set_up += 1000 * n * signals + 2e5
        return [*found, _method("online", set_up, choices * each, size, width)]
    _, bids, overlaps = batch_methods(items, p, steps, threads, density if items == n else 1)
    by_bids = steps * items * 6 * words(p)
    state += (items > n) * items * p // 8
    by_overlaps = 2e9 * (overlaps.seconds - overlaps.set_up_seconds)  # more agents flip
    for own, play in ((bids, by_bids), (overlaps, by_overlaps)):
        name, set_up = f"field by {own.name}", 1e9 * own.set_up_seconds
        found.append(_method(name, set_up, play + in_numpy, own.bytes + state, own.width))
    return found


def methods_for(
    run: Parameters, threads: int = 1, records: frozenset[str] = frozenset()
) -> list[Method]:
    """The ways to play this run, quickest first. `records` holds the needs of its records."""
    markets = [(rule, value) for rule, value in run.variants.items() if rule.market]
    density = max((rule.moments(value, run.alpha)[0] for rule, value in markets), default=0.5)
    if (needs := run.needs) <= _PAPERS:
        found = batch_methods(run.agents, run.p, run.steps, threads, density)
    else:
        found = _ruled_methods(run, threads, density)
    if needs <= _PAPERS and abs(run.q0) > 10 * run.alpha**0.5 + 0.2:  # the bids skip the frozen
        bids = found[1]
        playing = (bids.seconds - bids.set_up_seconds) * max(0.1, min(1, 1e4 / run.agents))
        found[1] = bids._replace(seconds=bids.set_up_seconds + playing)
    return sorted((m for m in found if needs | records <= OFFERS[m.name]), key=lambda m: m.seconds)


def is_batch(run: Parameters) -> bool:
    """Whether the paper's engines play it: it differs at most in how the strategies are drawn."""
    return run.needs <= _PAPERS
