"""Declares the observables of a run, and measures them while it plays.

There are N agents with S strategies each. The information mu takes p values, a step has p rounds,
and the attendance is a round's total bid. The *window* is the measured steps after the burn-in. An
agent's spin is +1 or -1 for its first or second strategy, and m is its mean over the window. c is
the mean of m^2, and d is the same for (-1)^t times the spin. phi is the share of agents who never
switch, and sigma is the standard deviation of the attendance, divided by sqrt(N). The
predictability H is the mean over mu of the squared time average of the attendance, divided by N.

`run` holds a game's settings, and an engine plays its steps. In a batch game the agents choose once
in a step, and on-line in every round. The spins are 1 (trade) or 0 (stay out) in the grand
canonical game, and real numbers in the spherical game.

To add an observable, give `Observables` a field, and compute it in `_Window.observables`. Results,
files, tables and plots all follow from the fields.
"""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import reduce
from operator import add, mul
from typing import Any

import attrs
import numpy as np

from minority_game.engines.base import Engine, exact_dot
from minority_game.machine.progress import ProgressCallback, ignore_progress
from minority_game.parameters import Parameters, nan_to_none

# The two halves of a stationary window agree this well: in c, d and phi, and in sigma relatively.
STATIONARY_DRIFT = 0.03
_NO_VOLATILITY = 1e-4  # A smaller sigma counts as 0, and has no relative change.
_LONGEST_CHUNK = 2**14
_AGENTS_PER_BLOCK = 2**13
_PAPER_GAME = Parameters(alpha=1)

# Such a function plays that many steps, and returns each one's sums of the bids and their squares.
Advance = Callable[[int], np.ndarray]


def observable(meaning: str = "", *, required: bool = False, hides_nan: bool = False) -> Any:
    """Returns the attrs field of an observable.

    Args:
        meaning: the words that are printed beside its value.
        required: whether every stored result has it. Otherwise it is NaN where it is missing.
        hides_nan: whether a result and its row of a table leave it out where it is NaN.
    """
    metadata = {"meaning": meaning, "hides_nan": hides_nan}
    default = attrs.NOTHING if required else math.nan
    return attrs.field(default=default, eq=nan_to_none, metadata=metadata)


@attrs.frozen(kw_only=True, repr=False)
class Observables:
    """Holds the numbers that are measured in every run. `Result` defines each of them."""

    c: float = observable("persistent correlation", required=True)
    d: float = observable("oscillating correlation", required=True)
    phi: float = observable("frozen share", required=True)
    sigma: float = observable("volatility", required=True)
    mean_bid: float = observable(required=True)
    drift: float | None = observable("difference between the window's halves", required=True)
    predictability: float = observable("H")
    active: float = observable("share who trade", hides_nan=True)


OBSERVABLE_FIELDS = attrs.fields_dict(Observables)


@dataclass
class _Window:
    """Holds sums over an even number of steps. With whole spins they are exact on every engine.

    Attributes:
        steps: the number of steps.
        choices: how often each agent chose in them.
        bids: the sum of the attendance over all rounds.
        squared_bids: the sum of its square.
        squared_step_bids: the sum over the steps of the square of each one's summed attendance.
        persistent: c times `normalisation`.
        oscillating: d times `normalisation`.
        frozen: the number of agents who never switched.
        spins: the sum of all agents' spins, in a model whose spins are 0 and 1.
    """

    steps: int
    choices: int
    bids: int = 0
    squared_bids: int = 0
    squared_step_bids: int = 0
    persistent: float = 0.0
    oscillating: float = 0.0
    normalisation: int = 0
    frozen: int = 0
    spins: float = 0.0

    def add_bids(self, sums: np.ndarray) -> None:
        """Adds some steps, each a row with the sum of its attendances and that of their squares."""
        if sums.dtype.kind == "i":
            totals, squares = sums.T
            ones = np.ones(len(sums), np.int64)
            self.bids += exact_dot(totals, ones)
            self.squared_bids += exact_dot(squares, ones)
            self.squared_step_bids += exact_dot(totals, totals)
            return
        # Real bids are added step by step, so that the digits do not depend on the chunks.
        totals, squares = sums.T.tolist()
        self.bids = reduce(add, totals, self.bids)
        self.squared_bids = reduce(add, squares, self.squared_bids)
        self.squared_step_bids = reduce(add, map(mul, totals, totals), self.squared_step_bids)

    def add_agents(self, counts: np.ndarray, times_positive: np.ndarray) -> None:
        """Adds some agents, from the counts of their choices as [parity of t, strategy, agent].

        With f_a the share of the time on strategy a, c is the mean of S / (S - 1) times
        sum_a (f_a - 1 / S)^2, which is m^2 for S = 2. d does the same with a factor (-1)^t.
        In the grand canonical and the spherical model, the strategy axis has only the summed spins.

        `times_positive` counts how often each agent's valuation favoured its first strategy
        (q >= 0). It is empty unless the game defines as frozen those whose q keeps its sign.
        """
        even, odd = counts
        (strategies, agents), chosen = even.shape, even + odd
        centred = strategies * chosen - self.choices if strategies > 1 else chosen
        self.persistent += float(np.square(centred, dtype=float).sum())
        self.oscillating += strategies**2 * float(np.square(even - odd, dtype=float).sum())
        self.normalisation += max(1, strategies * (strategies - 1)) * self.choices**2 * agents
        self.spins += float(chosen.sum())
        if len(times_positive) or strategies == 1:
            on_one_side = times_positive if len(times_positive) else chosen
            self.frozen += int(np.count_nonzero((on_one_side == 0) | (on_one_side == self.choices)))
        else:
            self.frozen += int(np.count_nonzero(chosen == self.choices))

    def observables(self, agents: int, p: int, run: Parameters) -> Observables:
        """Returns the observables that follow from these sums, in a market of this size.

        In a batch game, the variance of the attendance is taken within each step and then averaged.
        `active` is the share who trade, in the grand canonical game, whose agents have one
        strategy.
        """
        rounds = self.steps * p
        if run.is_online:  # The p rounds of a step are only a sample of mu, so all are pooled.
            variance = (rounds * self.squared_bids - self.bids**2) / rounds**2
        else:
            variance = (p * self.squared_bids - self.squared_step_bids) / (p * rounds)
        return Observables(
            c=self.persistent / self.normalisation,
            d=self.oscillating / self.normalisation,
            phi=math.nan if run.has_real_spins else self.frozen / agents,
            sigma=math.sqrt(max(0, variance) / agents),
            mean_bid=self.bids / (rounds * math.sqrt(agents)),
            drift=None,  # `measure` fills in this and the predictability.
            active=self.spins / (self.choices * agents) if run.has_one_strategy else math.nan,
        )


def _play_in_chunks(
    advance: Advance, work: int, steps: int, tick: ProgressCallback
) -> Iterator[np.ndarray]:
    """Plays in chunks short enough for Ctrl-C and the progress bar, and yields each one's sums.

    `work` is N p, from which the first chunk's size follows. The later sizes adapt to the time that
    a chunk takes. `tick` is called with the number of steps in each chunk.
    """
    size = 10**7 // work
    while steps:
        size = max(1, min(size, steps, _LONGEST_CHUNK))
        began = time.perf_counter()
        yield advance(size)
        steps -= size
        tick(size)
        seconds = time.perf_counter() - began
        size *= 8 if seconds < 0.01 else 2 if seconds < 0.05 else 1
        size //= 2 if seconds > 0.2 else 1


def step_volatility(sums: np.ndarray, agents: int, p: int) -> np.ndarray:
    """Returns the volatility sigma within each step.

    `sums` has a row for each step, with the sum of its p attendances and the sum of their squares.
    """
    return np.sqrt(
        [max(0, p * square - total**2) / (p * p * agents) for total, square in sums.tolist()]
    )


def is_stationary(drift: float | None) -> bool:
    """Returns whether the drift, the largest change between a window's halves, is small enough.

    The drift is None if the window is too short to halve, and that counts as not stationary.
    """
    return drift is not None and drift <= STATIONARY_DRIFT


def _drift(first: Observables, second: Observables) -> float:
    """Returns the largest change between two halves of a window, in c, d, phi or sigma.

    The change in sigma is taken relative to its mean. A phi that is NaN is ignored.
    """
    scale = max((first.sigma + second.sigma) / 2, _NO_VOLATILITY)
    changes = first.c - second.c, first.d - second.d, np.nan_to_num(first.phi - second.phi)
    return float(max(abs(first.sigma - second.sigma) / scale, *map(abs, changes)))


def measure(
    engine: Engine,
    burn_in: int,
    window: int,
    run: Parameters = _PAPER_GAME,
    tick: ProgressCallback = ignore_progress,
    advance: Advance | None = None,
) -> dict[str, float | None]:
    """Plays the burn-in and then the window, and returns the window's `Observables` by name.

    `burn_in` and `window` are numbers of steps, and the window must be even. `run` says only which
    game the engine plays, by default the paper's batch game. `tick` is called with the number of
    steps just played. `advance`, if given, is called in place of `engine.advance` to play.

    The window's two halves are also measured apart, which gives the drift between them.
    """
    agents, p = engine.market_size
    half = window // 4 * 2
    choices_per_step = p if run.is_online else 1
    full, early, late = (
        _Window(steps, steps * choices_per_step) for steps in (window, half, window - half)
    )
    starts = range(0, agents, _AGENTS_PER_BLOCK)
    agent_slices = [slice(first, first + _AGENTS_PER_BLOCK) for first in starts]

    def play(steps: int, *windows: _Window) -> None:
        """Plays more steps, and adds their bids to each of these windows."""
        for sums in _play_in_chunks(advance or engine.advance, agents * p, steps, tick):
            for part in windows:
                part.add_bids(sums)

    play(burn_in)
    engine.count_anew()  # From here on, the engine counts the two arrays that `add_agents` takes.
    play(half, full, early)
    # The counts at the halfway point are kept in the narrowest type that holds them.
    count_type = np.min_scalar_type(half // 2 * choices_per_step)
    stored_type = count_type if run.model == "minority" else float
    halfway = [
        (engine.choices(agent_slice).astype(stored_type), engine.nonnegative_q_counts(agent_slice))
        for agent_slice in agent_slices
    ]
    play(window - half, full, late)
    for agent_slice, (stored_counts, early_positive) in zip(agent_slices, halfway, strict=True):
        counts = engine.choices(agent_slice)
        times_positive = engine.nonnegative_q_counts(agent_slice)
        early_counts = stored_counts.astype(counts.dtype)
        full.add_agents(counts, times_positive)
        early.add_agents(early_counts, early_positive)
        late.add_agents(counts - early_counts, times_positive - early_positive)
    halves = (part.observables(agents, p, run) for part in (early, late))
    return attrs.asdict(full.observables(agents, p, run), recurse=False) | {
        "predictability": engine.scaled_predictability() / agents,
        "drift": _drift(*halves) if half else None,
    }
