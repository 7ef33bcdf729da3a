"""Declares the engines of the games that differ from the paper's two-strategy batch game.

N is the number of agents, and p the number of values that the information mu takes. An agent's xi
is half the difference of its two strategies: a vector of p numbers that are -1, 0 or +1. An
overlap is the dot product of two agents' xi.

A variant is a setting that changes the game through hooks: functions that the engine calls when the
agents choose, when the attendance (the total bid) is turned into the *signal* that scores the
strategies, and when the agents learn. An agent's *field* is the sum over mu of its xi times the
attendance, by which its valuation falls in a batch step. The two field engines compute that with
the kernels of the paper's game, and run the hooks in NumPy.

`work` holds the sizes of a run. Its `valuations` are the numbers that decide the choices: N, or N S
with S > 2 strategies. `choices` is how often each agent chooses, `hook_ns` the time per valuation
of each variant's hooks, `has_signal` whether one of them changes the signal, and `observable_bytes`
the memory of measuring. The numbers in the estimates are fits to measurements, with times in
nanoseconds and sizes in bytes. A step is p rounds.

The paper's game has two compiled engines. "bids" sums the p total bids in each step, from xi packed
into 64-bit words. "overlaps" keeps the N x N overlaps, and works only for the agents who *flip*,
which is to choose differently than two steps before.
"""

from typing import Any

from minority_game.engines import crowd
from minority_game.engines.base import Engine
from minority_game.engines.catalogue.declaration import (
    BuildOptions,
    Candidate,
    EngineType,
    Workload,
)
from minority_game.engines.catalogue.paper_game import PAPER_GAME_FEATURES, BidsType, OverlapsType
from minority_game.engines.general import NumpyEngine
from minority_game.market import Market, words_for_bits

# These tags say what an engine can do. "choose", "signal" and "learn" are the hooks. "game" is
# on-line play, "strategies" is S > 2, "information" is a mu made of the last winning sides, and
# "model" is a grand canonical ("other spins") or spherical ("real spins") game. "real signals" need
# not be integers. "bids" and "wealth" mean that the engine can record those. "ties" is a
# random choice between equally good strategies.
_BATCH_HOOKS = PAPER_GAME_FEATURES | {"choose", "learn", "model", "other spins", "strategies"}
_ONLINE_GAME = PAPER_GAME_FEATURES | {
    "signal",
    "game",
    "information",
    "strategies",
    "ties",
    "bids",
    "wealth",
}
_EVERYTHING = _BATCH_HOOKS | _ONLINE_GAME | {"real signals", "real spins"}


def _compiled_hooks_ns(work: Workload) -> float:
    """Returns the time in which all agents choose and learn once, with compiled hooks."""
    return work.valuations * (1 + sum(work.hook_ns))


def _numpy_hooks_ns(work: Workload) -> float:
    """Returns the time that the agents' choices and the hooks take in NumPy, in the whole run."""
    overhead_ns = 2e4 * (1 + len(work.hook_ns) + work.strategies - 2 + 2 * work.has_random_ties)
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
        """Estimates a run's time and memory in NumPy, which holds every strategy as floats."""
        entries = work.p * work.valuations
        return self._cost(
            set_up_ns=_unpacking_ns(work),
            play_ns=_numpy_hooks_ns(work) + 0.7 * work.steps * entries,
            size=_agent_bytes(work) + _unpacked_bytes(work) + 8 * entries,
        )

    def build(self, market: Market, run: Any, options: BuildOptions) -> Engine:
        """Returns the engine for the strategies in `market` and the settings in `run`."""
        return NumpyEngine(market, run)


class _Rounds(EngineType):
    """Declares the engine that compiles the hooks, and so plays every game but the paper's."""

    name, offers = "rounds", _EVERYTHING

    def estimate(self, work: Workload) -> Candidate:
        """Estimates a run's time and memory in a kernel that holds each bid in one byte."""
        entries = work.p * work.valuations
        return self._cost(
            set_up_ns=_unpacking_ns(work),
            play_ns=work.choices * (_compiled_hooks_ns(work) + 150) + 0.6 * work.steps * entries,
            size=_agent_bytes(work) + _unpacked_bytes(work),
        )

    def build(self, market: Market, run: Any, options: BuildOptions) -> Engine:
        """Returns the engine for the strategies in `market` and the settings in `run`."""
        from minority_game.engines.compiled.rounds import RoundsEngine

        return RoundsEngine(market, run)


class _Online(EngineType):
    """Declares the engine that plays on-line games round by round, in 16-bit or 32-bit sums."""

    name, offers = "online", _ONLINE_GAME

    def estimate(self, work: Workload) -> Candidate | None:
        """Returns the time and memory, or None for a batch game or for too many agents.

        The `width` is 1 for 16-bit sums, and 2 for 32-bit ones. It depends on the largest signal,
        which is N for the attendance itself. A signal from a hook is taken to be a sign.
        """
        agents, p, strategies = work.agents, work.p, work.strategies
        if not work.is_online or agents > crowd.LARGEST_SIGNAL:
            return None
        width = 1 + crowd.needs_32_bits(agents, largest_signal=1 if work.has_signal else agents)
        cache_factor = 1 + 0.7 * (work.valuations * p > 2**22)
        ns_per_round = 30 + (agents + 8) * (strategies - 1) * 0.16 * width * cache_factor
        ns_per_round *= 1 + work.has_random_ties
        size = crowd.bytes_needed(agents, p, strategies) + work.observable_bytes + 2**19
        return self._cost(
            set_up_ns=_unpacking_ns(work) + 1000 * agents * work.has_signal + 2e5,
            play_ns=work.choices * ns_per_round,
            size=size + 100 * agents * work.has_signal,
            width=width,
        )

    def build(self, market: Market, run: Any, options: BuildOptions) -> Engine:
        """Returns the engine for these strategies and settings, with 32-bit sums at width 2."""
        from minority_game.engines.online import OnlineEngine

        return OnlineEngine(market, run, is_wide=options.width > 1)


def _as_paper_game(work: Workload) -> Workload:
    """Returns the sizes of a paper's game whose kernels have as much to do as for this run.

    With S > 2, each strategy counts as one xi. The density is the share of entries that are not 0.
    """
    density = work.density if work.strategies == 2 else 1
    return Workload(work.valuations, work.p, work.steps, work.threads, density)


def _field_engine_bytes(work: Workload) -> int:
    """Returns the memory that a field engine needs on top of that of the kernels it uses.

    With more than two strategies, that includes a copy of them at one bit an entry.
    """
    return _agent_bytes(work) + (work.strategies > 2) * work.valuations * work.p // 8


class _FieldByBids(EngineType):
    """Declares the field engine that first sums the p total bids, as the engine "bids" does."""

    name, offers = "field by bids", _BATCH_HOOKS | {"signal", "bids"}

    def estimate(self, work: Workload) -> Candidate:
        """Returns the time and memory, based on those of the engine "bids" at the same size."""
        kernel_cost = BidsType().estimate(_as_paper_game(work))
        return self._cost(
            set_up_ns=1e9 * kernel_cost.set_up_seconds,
            play_ns=work.steps * work.valuations * 6 * words_for_bits(work.p)
            + _numpy_hooks_ns(work),
            size=kernel_cost.bytes + _field_engine_bytes(work),
        )

    def build(self, market: Market, run: Any, options: BuildOptions) -> Engine:
        """Returns the engine for the strategies in `market` and the settings in `run`."""
        from minority_game.engines.compiled.fields import FieldByBids

        return FieldByBids(market, run)


class _FieldByOverlaps(EngineType):
    """Declares the field engine that uses the matrix of overlaps, like the engine "overlaps"."""

    name, offers, fallback = "field by overlaps", _BATCH_HOOKS, "field by bids"

    def estimate(self, work: Workload) -> Candidate:
        """Returns the time and memory, based on those of the engine "overlaps" at the same size."""
        kernel_cost = OverlapsType().estimate(_as_paper_game(work))
        # About twice as many agents flip as in the paper's game.
        flipping_ns = 2e9 * (kernel_cost.seconds - kernel_cost.set_up_seconds)
        return self._cost(
            set_up_ns=1e9 * kernel_cost.set_up_seconds,
            play_ns=flipping_ns + _numpy_hooks_ns(work),
            size=kernel_cost.bytes + _field_engine_bytes(work),
            width=kernel_cost.width,
        )

    def build(self, market: Market, run: Any, options: BuildOptions) -> Engine | None:
        """Returns the engine, or None if these strategies' overlaps need a wider integer type.

        After None, the engine named by `fallback` takes over.
        """
        from minority_game.engines.compiled.fields import FieldByOverlaps
        from minority_game.engines.compiled.gram import OverlapsTooWideError

        try:
            return FieldByOverlaps(market, run, options.threads, options.overlap_type)
        except OverlapsTooWideError:
            return None
