"""Defines what the declaration of an engine holds, and the terms in which it states a cost.

N is the number of agents, and p the number of values that the information mu takes. An agent's xi
is half the difference of its two strategies: a vector of p numbers that are -1, 0 or +1. An
overlap is the dot product of two agents' xi.

An engine is one implementation of the game, and a market is one draw of the S strategies of each
agent. The paper's game is the batch game with S = 2. A variant is a setting that departs from it,
through functions that are called hooks. A step is p rounds, and the attendance is a round's total
bid. An agent's spin is its choice of strategy. In a batch game it chooses once a step.
"""

from abc import ABC, abstractmethod
from typing import Any, ClassVar, NamedTuple

import numpy as np

from minority_game.engines.base import Engine
from minority_game.market import Market, words_for_bits


class Workload(NamedTuple):
    """Holds what the cost of a run depends on. The defaults describe the paper's game.

    Attributes:
        density: the mean of xi^2.
        is_mostly_frozen: whether the start is so biased that few agents ever switch.
        has_signal: whether a hook turns the attendance into the signal that scores strategies.
        has_random_ties: whether agents choose at random between equally good strategies.
        hook_ns: for each variant that changes how agents choose or update their scores, the
            nanoseconds that it takes per choice and valuation (see `valuations`).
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
    has_random_ties: bool = False
    hook_ns: tuple[float, ...] = ()

    @property
    def valuations(self) -> int:
        """Returns how many numbers decide the choices: N if S = 2, and otherwise N S."""
        return self.agents if self.strategies == 2 else self.agents * self.strategies

    @property
    def choices(self) -> int:
        """Returns how often each agent chooses: once a step, or on-line once a round."""
        return self.steps * (self.p if self.is_online else 1)

    @property
    def flip_share(self) -> float:
        """Estimates the share of the agents whose choice differs from that two steps before.

        It is a rule of thumb, by which engines that work only on those agents predict their time.
        """
        return min(0.5, 0.16 * (self.p / self.agents) ** 0.5)

    @property
    def packed_bytes(self) -> int:
        """Returns the bytes of all xi at two bits an entry, with p rounded up to 64 entries."""
        return 16 * self.agents * words_for_bits(self.p)

    @property
    def observable_bytes(self) -> int:
        """Estimates the bytes that measuring the observables takes.

        It keeps all agents' counts of choices from halfway through the measured steps, and needs
        temporary arrays for up to 2^13 agents at a time.
        """
        # A count covers the even or the odd steps of at most half the run.
        count_bytes = np.min_scalar_type(self.choices // 4).itemsize
        return self.strategies * (2 * count_bytes * self.agents + 100 * min(self.agents, 2**13))


class Candidate(NamedTuple):
    """Names an engine that can play some run, with its estimated cost for that run.

    Attributes:
        name: the engine's name.
        seconds: the whole time, with the kernels already loaded.
        bytes: the peak memory.
        set_up_seconds: the part of `seconds` that runs on one market can share.
        width: 1 for narrow integers and 2 for wide ones. An overlap then has 8 or 16 bits, and a
            score in an on-line game 16 or 32.
        is_compiled: whether the engine needs Numba.
    """

    name: str
    seconds: float
    bytes: int
    set_up_seconds: float = 0.0
    width: int = 1
    is_compiled: bool = True


class BuildOptions(NamedTuple):
    """Holds the choices for building an engine that change no result.

    Attributes:
        width: the width of its integers, as in `Candidate`.
        threads: the threads that it may use.
        any_start: False promises that all agents start with the same spin, which can save memory.
    """

    width: int = 1
    threads: int = 1
    any_start: bool = True

    @property
    def overlap_type(self) -> type:
        """Returns the integer type in which an engine stores the overlaps."""
        return np.int8 if self.width == 1 else np.int16


class EngineType(ABC):
    """Declares one engine. A subclass is found and used without being listed anywhere.

    Attributes:
        name: its name in messages, tests and benchmarks.
        offers: tags for what it can do, such as "learn" (apply hooks of that name) or "bids"
            (record each round's total bid).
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

        `run` is the `Parameters` of the simulation, such as `agents`, `p`, `seed` and its variants.
        The engines of the paper's game ignore it, and may get None. A compiled engine is imported
        only here, because Numba takes a second to load.
        """

    def _cost(self, set_up_ns: float, play_ns: float, size: float, width: int = 1) -> Candidate:
        """Returns this engine's estimate, from its times in nanoseconds and its size in bytes."""
        seconds, set_up_seconds = 1e-9 * (set_up_ns + play_ns), 1e-9 * set_up_ns
        return Candidate(self.name, seconds, int(size), set_up_seconds, width, self.is_compiled)
