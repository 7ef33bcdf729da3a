"""Declares each engine once: the games that it plays, what it costs, and how it is built.

All engines give the same result, so the choice between them is only about speed and memory. The
times are fits to single-thread measurements, which `benchmarks costs` sets beside the machine's.
A compiled engine is imported only when it is built, because Numba takes a second to load.

In the comments, xi is half the difference of an agent's two strategies: a vector of p numbers
that are -1, 0 or +1. An overlap is the dot product of two agents' xi.
"""

import math
from abc import ABC, abstractmethod
from typing import Any, ClassVar, NamedTuple

import numpy as np

from minority_game.engines import crowd
from minority_game.engines.base import Engine
from minority_game.engines.general import NumpyEngine
from minority_game.engines.reference import ReferenceEngine, exact_float
from minority_game.machine.ram import MIB
from minority_game.market import BITS_PER_WORD, Market, words_for_bits
from minority_game.parameters import Parameters

_CACHE_BYTES = 32 * MIB
# A random overlap has a spread of sqrt(p) / 2, so up to here under 0.5 % of them exceed 8 bits.
_LARGEST_P_FOR_8_BITS = 8000
_MOST_AGENTS_IN_COLUMNS = 2**23  # Beyond this, memory is dearer than time.

# An engine plays a run only if it offers all that the run's variants need (`Variant.needs`), so
# none can ignore a parameter. "bids" and "wealth" are needs of the records.
_PAPER_GAME = frozenset({"market"})
_BATCH_HOOKS = _PAPER_GAME | {"choose", "learn", "model", "other spins", "strategies"}
_ONLINE_GAME = _PAPER_GAME | {"signal", "game", "information", "strategies", "bids", "wealth"}
_EVERYTHING = _BATCH_HOOKS | _ONLINE_GAME | {"real signals", "real spins"}


class Workload(NamedTuple):
    """Holds what the cost of a run depends on. The defaults describe the paper's game.

    Attributes:
        density: the mean of xi^2.
        is_mostly_frozen: whether the start is so biased that few agents ever switch.
        has_signal: whether a hook turns the attendance into the signal that scores strategies.
        hook_ns: the nanoseconds per agent and choice of each variant that chooses or learns.
    """

    agents: int
    p: int
    steps: int
    threads: int = 1
    density: float = 0.5
    is_mostly_frozen: bool = False
    strategies: int = 2
    is_online: bool = False
    has_signal: bool = False
    hook_ns: tuple[float, ...] = ()

    @property
    def valuations(self) -> int:
        """Returns how many numbers decide the choices: one for each agent, or S if S > 2."""
        return self.agents if self.strategies == 2 else self.agents * self.strategies

    @property
    def choices(self) -> int:
        """Returns how often each agent chooses: once a step, or on-line once a round."""
        return self.steps * (self.p if self.is_online else 1)

    @property
    def flip_share(self) -> float:
        """Returns the share of the agents whose spin differs from that of two steps before."""
        return min(0.5, 0.16 * (self.p / self.agents) ** 0.5)

    @property
    def packed_bytes(self) -> int:
        """Returns the size of all xi at two bits an entry."""
        return 16 * self.agents * words_for_bits(self.p)

    @property
    def observable_bytes(self) -> int:
        """Returns the size of the choices halfway through the window, and of one block's sums."""
        width = np.min_scalar_type(self.choices // 4).itemsize
        return self.strategies * (2 * width * self.agents + 100 * min(self.agents, 2**13))


class Candidate(NamedTuple):
    """Names an engine that can play some run, with its estimated cost for that run.

    Attributes:
        name: its key in `ENGINES`.
        seconds: the whole time, with the kernels already loaded.
        bytes: the peak memory.
        set_up_seconds: the part of `seconds` that runs on one market can share.
        width: 1 or 2: the size of an overlap in bytes, or of an on-line score in pairs of bytes.
    """

    name: str
    seconds: float
    bytes: int
    set_up_seconds: float = 0.0
    width: int = 1

    @property
    def is_compiled(self) -> bool:
        return ENGINES[self.name].is_compiled


class BuildOptions(NamedTuple):
    """Holds the choices for building an engine that change no result.

    Attributes:
        width: 1 or 2: the size of an overlap in bytes, or of an on-line score in pairs of bytes.
        threads: the threads that it may use.
        any_start: False promises that all agents start on one side, which can save memory.
    """

    width: int = 1
    threads: int = 1
    any_start: bool = True

    @property
    def overlap_type(self) -> type:
        return np.int8 if self.width == 1 else np.int16


class EngineType(ABC):
    """Declares one engine. Each subclass below is listed in `ENGINES` by itself.

    Attributes:
        name: its name in messages, tests and benchmarks.
        offers: the needs of variants and records that it meets.
        is_for_paper_game: whether it plays only the paper's game, or only the others.
        is_compiled: whether it needs Numba.
        fallback: the engine that takes over if `build` returns None.
    """

    name: ClassVar[str]
    offers: ClassVar[frozenset[str]]
    is_for_paper_game: ClassVar[bool] = False
    is_compiled: ClassVar[bool] = True
    fallback: ClassVar[str] = ""

    @abstractmethod
    def estimate(self, work: Workload) -> Candidate | None:
        """Returns what this engine would cost, or None if the work is not for it."""

    @abstractmethod
    def build(self, market: Market, run: Any, options: BuildOptions) -> Engine | None:
        """Returns the engine, or None if it cannot hold this market.

        `run` is the `Parameters`. The engines of the paper's game do not look at it.
        """

    def _cost(self, set_up_ns: float, play_ns: float, size: float, width: int = 1) -> Candidate:
        """Returns this engine's estimate, from its times in nanoseconds and its size in bytes."""
        return Candidate(
            self.name, 1e-9 * (set_up_ns + play_ns), int(size), 1e-9 * set_up_ns, width
        )


def has_columns(agents: int, p: int) -> bool:
    """Returns whether the engine "bids" keeps its quicker second copy of xi, with 16-bit sums."""
    return p <= 512 and agents <= _MOST_AGENTS_IN_COLUMNS


def _packing_ns(work: Workload) -> int:
    """Returns the time to draw the strategies, and to pack their xi at two bits an entry."""
    return work.agents * (18 * words_for_bits(work.p) + 80)


def _packed_engine_bytes(work: Workload) -> int:
    """Returns the memory that both compiled engines of the paper's game need."""
    drawn_block = 3 * min(work.packed_bytes, 2**19 + 16 * words_for_bits(work.p))
    sums_by_mu = (130 + 10 * work.threads) * BITS_PER_WORD * words_for_bits(work.p)
    return work.observable_bytes + work.packed_bytes + drawn_block + sums_by_mu


class _PaperNumpy(EngineType):
    """Declares the paper's game in NumPy, with xi as a matrix of floats."""

    name, offers = "numpy", _PAPER_GAME | {"bids"}
    is_for_paper_game, is_compiled = True, False

    def estimate(self, work: Workload) -> Candidate:
        agents, p = work.agents, work.p
        matrix_bytes = agents * p * np.dtype(exact_float(agents, p)).itemsize
        ns_per_byte = 0.05 if matrix_bytes < _CACHE_BYTES / 2 else 0.09
        return self._cost(
            set_up_ns=4 * agents * p,
            play_ns=work.steps * (matrix_bytes * ns_per_byte + 6 * agents + 2.5e4),
            size=work.observable_bytes + matrix_bytes + 4 * agents * p + 80 * agents + 40 * p,
        )

    def build(self, market: Market, run: Any, options: BuildOptions) -> Engine:
        return ReferenceEngine(market)


class _Bids(EngineType):
    """Declares the paper's game through the p sums of the bids, on the packed xi."""

    name, offers, is_for_paper_game = "bids", _PAPER_GAME | {"bids"}, True

    def estimate(self, work: Workload) -> Candidate:
        agents, p = work.agents, work.p
        ns_per_word = (1 if work.packed_bytes < _CACHE_BYTES / 2 else 1.7) + 4 * work.flip_share
        ns_per_word -= 0.5 * has_columns(agents, p)
        play_ns = work.steps * (agents * (words_for_bits(p) * ns_per_word + 2) + 10 * p)
        if work.is_mostly_frozen:  # It skips the agents that cannot flip.
            play_ns *= max(0.1, min(1, 1e4 / agents))
        bytes_per_agent = 37 + has_columns(agents, p) * (p // 4 + 2)
        size = _packed_engine_bytes(work) + agents * bytes_per_agent
        return self._cost(_packing_ns(work), play_ns, size)

    def build(self, market: Market, run: Any, options: BuildOptions) -> Engine:
        from minority_game.engines.compiled.bids import BidsEngine

        return BidsEngine(market, options.threads)


class _Overlaps(EngineType):
    """Declares the paper's game through the N x N matrix of overlaps."""

    name, offers, is_for_paper_game = "overlaps", _PAPER_GAME, True
    fallback = "bids"  # That engine holds any market, and in less memory.

    def estimate(self, work: Workload) -> Candidate:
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
        from minority_game.engines.compiled.gram import OverlapsTooWideError
        from minority_game.engines.compiled.overlaps import OverlapsEngine

        try:
            return OverlapsEngine(market, options.threads, options.overlap_type, options.any_start)
        except OverlapsTooWideError:
            return None


def _compiled_hooks_ns(work: Workload) -> float:
    """Returns the time in which all agents choose and learn once, with compiled hooks."""
    return work.valuations * (1 + sum(work.hook_ns))


def _numpy_hooks_ns(work: Workload) -> float:
    """Returns the time that the agents' choices and the hooks take in NumPy, in the whole run."""
    overhead_ns = 2e4 * (1 + len(work.hook_ns) + work.strategies - 2)
    signal_ns = 2000 * work.steps * work.p * work.has_signal
    return work.choices * (overhead_ns + 4 * _compiled_hooks_ns(work)) + signal_ns


def _agent_bytes(work: Workload) -> int:
    """Returns the memory of the valuations and sums of an engine that calls hooks."""
    return work.observable_bytes + 110 * work.valuations + 40 * work.p


def _unpacking_ns(work: Workload) -> int:
    """Returns the time to draw the strategies, and to store them at a byte an entry."""
    return 5 * work.strategies * work.agents * work.p


def _unpacked_bytes(work: Workload) -> float:
    """Returns the memory of the strategies at a byte an entry, with their copy ordered by mu."""
    return (work.strategies + 0.3) * work.agents * work.p + work.valuations * work.p


class _GeneralNumpy(EngineType):
    """Declares the NumPy engine that plays every game but the paper's."""

    name, offers, is_compiled = "numpy rules", _EVERYTHING, False

    def estimate(self, work: Workload) -> Candidate:
        entries = work.p * work.valuations
        return self._cost(
            set_up_ns=_unpacking_ns(work),
            play_ns=_numpy_hooks_ns(work) + 0.7 * work.steps * entries,
            size=_agent_bytes(work) + _unpacked_bytes(work) + 8 * entries,
        )

    def build(self, market: Market, run: Any, options: BuildOptions) -> Engine:
        return NumpyEngine(market, run)


class _Rounds(EngineType):
    """Declares the engine that compiles the hooks, and so plays every game but the paper's."""

    name, offers = "rounds", _EVERYTHING

    def estimate(self, work: Workload) -> Candidate:
        entries = work.p * work.valuations
        return self._cost(
            set_up_ns=_unpacking_ns(work),
            play_ns=work.choices * (_compiled_hooks_ns(work) + 150) + 0.6 * work.steps * entries,
            size=_agent_bytes(work) + _unpacked_bytes(work),
        )

    def build(self, market: Market, run: Any, options: BuildOptions) -> Engine:
        from minority_game.engines.compiled.rounds import RoundsEngine

        return RoundsEngine(market, run)


class _Online(EngineType):
    """Declares the on-line game in narrow integers, on the kernel of arenas."""

    name, offers = "online", _ONLINE_GAME

    def estimate(self, work: Workload) -> Candidate | None:
        agents, p, strategies = work.agents, work.p, work.strategies
        if not work.is_online or agents > crowd.LARGEST_SIGNAL:
            return None
        width = 1 + crowd.needs_32_bits(agents, 1 if work.has_signal else agents)
        cache_factor = 1 + 0.7 * (work.valuations * p > 2**22)
        ns_per_round = 30 + (agents + 8) * (strategies - 1) * 0.16 * width * cache_factor
        size = crowd.bytes_needed(agents, p, strategies) + work.observable_bytes + 2**19
        return self._cost(
            set_up_ns=_unpacking_ns(work) + 1000 * agents * work.has_signal + 2e5,
            play_ns=work.choices * ns_per_round,
            size=size + 100 * agents * work.has_signal,
            width=width,
        )

    def build(self, market: Market, run: Any, options: BuildOptions) -> Engine:
        from minority_game.engines.online import OnlineEngine

        return OnlineEngine(market, run, is_wide=options.width > 1)


def _as_paper_game(work: Workload) -> Workload:
    """Returns the paper's game with as many xi as this one. With S > 2, each strategy is a xi."""
    density = work.density if work.strategies == 2 else 1
    return Workload(work.valuations, work.p, work.steps, work.threads, density)


def _field_engine_bytes(work: Workload) -> int:
    """Returns the memory that a field engine needs beside the paper's kernel that it uses."""
    return _agent_bytes(work) + (work.strategies > 2) * work.valuations * work.p // 8


class _FieldByBids(EngineType):
    """Declares the batch games with hooks in NumPy, on the kernels of the engine "bids"."""

    name, offers = "field by bids", _BATCH_HOOKS | {"signal", "bids"}

    def estimate(self, work: Workload) -> Candidate:
        kernel = _Bids().estimate(_as_paper_game(work))
        return self._cost(
            set_up_ns=1e9 * kernel.set_up_seconds,
            play_ns=work.steps * work.valuations * 6 * words_for_bits(work.p)
            + _numpy_hooks_ns(work),
            size=kernel.bytes + _field_engine_bytes(work),
        )

    def build(self, market: Market, run: Any, options: BuildOptions) -> Engine:
        from minority_game.engines.compiled.fields import FieldByBids

        return FieldByBids(market, run)


class _FieldByOverlaps(EngineType):
    """Declares the batch games with hooks in NumPy, on the kernels of the engine "overlaps"."""

    name, offers, fallback = "field by overlaps", _BATCH_HOOKS, "field by bids"

    def estimate(self, work: Workload) -> Candidate:
        kernel = _Overlaps().estimate(_as_paper_game(work))
        # About twice as many agents flip as in the paper's game.
        flipping_ns = 2e9 * (kernel.seconds - kernel.set_up_seconds)
        return self._cost(
            set_up_ns=1e9 * kernel.set_up_seconds,
            play_ns=flipping_ns + _numpy_hooks_ns(work),
            size=kernel.bytes + _field_engine_bytes(work),
            width=kernel.width,
        )

    def build(self, market: Market, run: Any, options: BuildOptions) -> Engine | None:
        from minority_game.engines.compiled.fields import FieldByOverlaps
        from minority_game.engines.compiled.gram import OverlapsTooWideError

        try:
            return FieldByOverlaps(market, run, options.threads, options.overlap_type)
        except OverlapsTooWideError:
            return None


_DECLARED: list[Any] = EngineType.__subclasses__()
ENGINES: dict[str, EngineType] = {declared.name: declared() for declared in _DECLARED}


def uses_paper_engines(run: Parameters) -> bool:
    """Returns whether a run is the paper's game, but perhaps for how its strategies are drawn."""
    return run.needs <= _PAPER_GAME


def _estimates(work: Workload, is_paper_game: bool, needs: frozenset[str]) -> list[Candidate]:
    """Returns the estimates of the engines that play this kind of game and meet these needs."""
    estimates = (
        engine.estimate(work)
        for engine in ENGINES.values()
        if engine.is_for_paper_game == is_paper_game and needs <= engine.offers
    )
    return [estimate for estimate in estimates if estimate]


def paper_game_candidates(agents: int, p: int, steps: int) -> list[Candidate]:
    """Returns the engines of the paper's game, with their costs for a market of this size."""
    return _estimates(Workload(agents, p, steps), True, _PAPER_GAME)


def engine_candidates(
    run: Parameters, threads: int = 1, records: frozenset[str] = frozenset()
) -> list[Candidate]:
    """Returns the engines that can play a run, quickest first. `records` are its records' needs."""
    variants, needs = run.variants, run.needs
    densities = [
        variant.moments(value, run.alpha)[0]
        for variant, value in variants.items()
        if variant.market
    ]
    work = Workload(
        run.agents,
        run.p,
        run.steps,
        threads,
        density=max(densities, default=0.5),
        is_mostly_frozen=abs(run.q0) > 10 * run.alpha**0.5 + 0.2,
        strategies=run.strategies,
        is_online=run.is_online,
        has_signal="signal" in needs,
        hook_ns=tuple(
            variant.seconds * 1e9 for variant in variants if variant.choose or variant.learn
        ),
    )
    estimates = _estimates(work, needs <= _PAPER_GAME, needs | records)
    return sorted(estimates, key=lambda estimate: estimate.seconds)
