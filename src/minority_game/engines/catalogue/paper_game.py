"""Declares the three engines of the paper's game, which is the batch game with two strategies.

N is the number of agents, and p the number of values that the information mu takes. An agent's xi
is half the difference of its two strategies: a vector of p numbers that are -1, 0 or +1. An
overlap is the dot product of two agents' xi.

`work` holds the sizes of a run. Its `packed_bytes` is the size of all xi at two bits an entry,
`observable_bytes` the memory of measuring, and `flip_share` the share of the agents whose choice
differs from that two steps before. A word holds 64 bits. The numbers in the estimates are fits to
measurements, with times in nanoseconds and sizes in bytes. A `market` holds the strategies.

`_cost` turns a set-up time, a playing time and a size into a `Candidate`, which holds the engine's
name, seconds and bytes. `run` holds the game's settings, which these engines do not need.
"""

import math
from typing import Any

import numpy as np

from minority_game.engines.base import Engine
from minority_game.engines.catalogue.declaration import (
    BuildOptions,
    Candidate,
    EngineType,
    Workload,
)
from minority_game.engines.reference import ReferenceEngine, exact_float
from minority_game.machine.ram import MIB
from minority_game.market import BITS_PER_WORD, Market, words_for_bits

_CACHE_BYTES = 32 * MIB
# A random overlap has a spread of sqrt(p) / 2, so up to here under 0.5 % of them exceed 8 bits.
_LARGEST_P_FOR_8_BITS = 8000
_MOST_AGENTS_IN_COLUMNS = 2**23  # Beyond this, memory is dearer than time.

# The paper's engines can follow one kind of variant: a `market` hook, which changes only how the
# strategies are drawn. An engine that also offers "bids" can record the attendance of each round.
PAPER_GAME_FEATURES = frozenset({"market"})


def has_columns(agents: int, p: int) -> bool:
    """Returns whether the engine "bids" also stores xi by columns, which is quicker for small p.

    It sums over that second copy in 16 bits.
    """
    return p <= 512 and agents <= _MOST_AGENTS_IN_COLUMNS


def _packing_ns(work: Workload) -> int:
    """Returns the time to draw the strategies, and to pack their xi at two bits an entry."""
    return work.agents * (18 * words_for_bits(work.p) + 80)


def _packed_engine_bytes(work: Workload) -> int:
    """Returns the memory that the engines "bids" and "overlaps" have in common.

    The strategies are drawn for one block of agents at a time, and packed before the next.
    """
    drawn_block = 3 * min(work.packed_bytes, 2**19 + 16 * words_for_bits(work.p))
    sums_by_mu = (130 + 10 * work.threads) * BITS_PER_WORD * words_for_bits(work.p)
    return work.observable_bytes + work.packed_bytes + drawn_block + sums_by_mu


class _PaperNumpy(EngineType):
    """Declares the paper's game in NumPy, with xi as a matrix of floats."""

    name, offers = "numpy", PAPER_GAME_FEATURES | {"bids"}
    is_for_paper_game, is_compiled = True, False

    def estimate(self, work: Workload) -> Candidate:
        """Returns the time and memory. A step is quicker while the matrix fits the CPU's cache."""
        agents, p = work.agents, work.p
        matrix_bytes = agents * p * np.dtype(exact_float(agents, p)).itemsize
        ns_per_byte = 0.05 if matrix_bytes < _CACHE_BYTES / 2 else 0.09
        return self._cost(
            set_up_ns=4 * agents * p,
            play_ns=work.steps * (matrix_bytes * ns_per_byte + 6 * agents + 2.5e4),
            size=work.observable_bytes + matrix_bytes + 4 * agents * p + 80 * agents + 40 * p,
        )

    def build(self, market: Market, run: Any, options: BuildOptions) -> Engine:
        """Returns the engine for these strategies. It needs none of the `options`."""
        return ReferenceEngine(market)


class BidsType(EngineType):
    """Declares the engine that sums the p total bids in each step, from xi at two bits an entry."""

    name, offers, is_for_paper_game = "bids", PAPER_GAME_FEATURES | {"bids"}, True

    def estimate(self, work: Workload) -> Candidate:
        """Returns the time and memory. A step takes a time in proportion to the words of all xi."""
        agents, p = work.agents, work.p
        ns_per_word = (1 if work.packed_bytes < _CACHE_BYTES / 2 else 1.7) + 4 * work.flip_share
        ns_per_word -= 0.5 * has_columns(agents, p)
        play_ns = work.steps * (agents * (words_for_bits(p) * ns_per_word + 2) + 10 * p)
        if work.is_mostly_frozen:  # After a strongly biased start, it skips those who cannot flip.
            play_ns *= max(0.1, min(1, 1e4 / agents))
        bytes_per_agent = 37 + has_columns(agents, p) * (p // 4 + 2)
        size = _packed_engine_bytes(work) + agents * bytes_per_agent
        return self._cost(_packing_ns(work), play_ns, size)

    def build(self, market: Market, run: Any, options: BuildOptions) -> Engine:
        """Returns the engine for these strategies, which may use `options.threads` threads."""
        from minority_game.engines.compiled.bids import BidsEngine

        return BidsEngine(market, options.threads)


class OverlapsType(EngineType):
    """Declares the paper's game through the N x N matrix of overlaps."""

    name, offers, is_for_paper_game = "overlaps", PAPER_GAME_FEATURES, True
    fallback = "bids"  # That engine holds any market, and in less memory.

    def estimate(self, work: Workload) -> Candidate:
        """Returns the time and memory, and as `width` the bytes in which an overlap is stored.

        `work.density` is the mean of xi^2. Outliers are the overlaps that do not fit in one byte.
        """
        agents, row_words = work.agents, words_for_bits(work.p)
        effective_p = work.p * (2 * work.density) ** 2  # This p has the same spread of overlaps.
        width = 1 if effective_p <= _LARGEST_P_FOR_8_BITS else 2
        matrix_bytes = width * (agents + 64) ** 2
        outlier_bytes = 30 * agents**2 * math.erfc(180 / effective_p**0.5) if width == 1 else 0
        ns_per_byte = 0.03 if matrix_bytes < _CACHE_BYTES else 0.055
        size = _packed_engine_bytes(work) + work.packed_bytes + matrix_bytes + outlier_bytes
        return self._cost(
            set_up_ns=_packing_ns(work) + agents**2 * (0.4 + 0.13 * row_words) + 8000 * row_words,
            play_ns=work.steps * (work.flip_share * matrix_bytes * ns_per_byte + 1.5 * agents),
            size=size + 400 * work.threads * (agents + 600) + 120 * agents,
            width=width,
        )

    def build(self, market: Market, run: Any, options: BuildOptions) -> Engine | None:
        """Returns the engine, or None if the overlaps need a wider type than `options` names.

        If `options.any_start` is false, all agents must start with the same choice of strategy,
        which can save memory.
        """
        from minority_game.engines.compiled.gram import OverlapsTooWideError
        from minority_game.engines.compiled.overlaps import OverlapsEngine

        try:
            return OverlapsEngine(market, options.threads, options.overlap_type, options.any_start)
        except OverlapsTooWideError:
            return None
