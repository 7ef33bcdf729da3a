"""The stationary observables of a run, accumulated while it plays."""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import reduce
from operator import add, mul
from typing import NamedTuple

import numpy as np

from minority_game.engines.base import Engine, exact_dot
from minority_game.machine.progress import Tick, silent

# The two halves of a stationary window agree this well: in c, d and phi, and in sigma relatively.
STATIONARY_DRIFT = 0.03
_NO_VOLATILITY = 1e-4  # a smaller sigma counts as 0, and has no relative change
_LONGEST_CHUNK = 2**14
_AGENTS_AT_ONCE = 2**13

# Plays that many steps, and returns the rows of `Engine.advance`.
Advance = Callable[[int], np.ndarray]


class Observables(NamedTuple):
    c: float
    d: float
    phi: float
    sigma: float
    mean_bid: float
    active: float


@dataclass
class _Stretch:
    """Sums over an even number of steps. Those of whole spins are exact on every engine."""

    steps: int
    turns: int  # an agent's choices in these steps
    bids: int = 0
    squares: int = 0
    step_sums_squared: int = 0
    steady: float = 0.0
    swinging: float = 0.0
    frozen: int = 0
    norm: int = 0
    spins: float = 0.0

    def add_bids(self, sums: np.ndarray) -> None:
        if sums.dtype.kind == "i":
            (totals, squares), ones = sums.T, np.ones(len(sums), np.int64)
            self.bids += exact_dot(totals, ones)
            self.squares += exact_dot(squares, ones)
            self.step_sums_squared += exact_dot(totals, totals)
            return
        # One step after the other, since the clock decides where a chunk of real bids ends.
        totals, squares = sums.T.tolist()
        self.bids = reduce(add, totals, self.bids)
        self.squares = reduce(add, squares, self.squares)
        self.step_sums_squared = reduce(add, map(mul, totals, totals), self.step_sums_squared)

    def add_agents(self, choices: np.ndarray, leanings: np.ndarray) -> None:
        """With f_a the share of the time on strategy a, c is the mean of
        S / (S - 1) sum_a (f_a - 1 / S)^2, which is m^2 for S = 2; d does the same with (-1)^t.
        """
        even, odd = choices
        (count, agents), chosen, turns = even.shape, even + odd, self.turns
        centred = count * chosen - turns if count > 1 else chosen  # one row sums the spins
        self.steady += float(np.square(centred, dtype=float).sum())
        self.swinging += count**2 * float(np.square(even - odd, dtype=float).sum())
        self.norm += max(1, count * (count - 1)) * turns**2 * agents
        self.spins += float(chosen.sum())
        if len(leanings) or count == 1:
            side = leanings if len(leanings) else chosen
            self.frozen += int(np.count_nonzero((side == 0) | (side == turns)))
        else:
            self.frozen += int(np.count_nonzero(chosen == turns))

    def observables(self, agents: int, p: int, online: bool, needs: frozenset[str]) -> Observables:
        rounds = self.steps * p
        if online:  # the p rounds of a step are only a sample of mu, so all steps are pooled
            variance = (rounds * self.squares - self.bids**2) / rounds**2
        else:
            variance = (p * self.squares - self.step_sums_squared) / (p * rounds)
        return Observables(
            c=self.steady / self.norm,
            d=self.swinging / self.norm,
            phi=math.nan if "real spins" in needs else self.frozen / agents,
            sigma=math.sqrt(max(0, variance) / agents),
            mean_bid=self.bids / (rounds * math.sqrt(agents)),
            active=self.spins / (self.turns * agents) if "other spins" in needs else math.nan,
        )


def chunks(advance: Advance, work: int, steps: int, tick: Tick = silent) -> Iterator[np.ndarray]:
    """Plays in pieces short enough for Ctrl-C and the progress bar. `work` is N p."""
    size = 10**7 // work
    while steps:
        size = max(1, min(size, steps, _LONGEST_CHUNK))
        began = time.perf_counter()
        yield advance(size)
        steps -= size
        tick(size)
        took = time.perf_counter() - began
        size *= 8 if took < 0.01 else 2 if took < 0.05 else 1
        size //= 2 if took > 0.2 else 1


def step_volatility(sums: np.ndarray, agents: int, p: int) -> np.ndarray:
    """sigma(t) from the rows that `Engine.advance` returns."""
    return np.sqrt(
        [max(0, p * square - total**2) / (p * p * agents) for total, square in sums.tolist()]
    )


def is_stationary(drift: float | None) -> bool:
    return drift is not None and drift <= STATIONARY_DRIFT


def _drift(first: Observables, second: Observables) -> float:
    scale = max((first.sigma + second.sigma) / 2, _NO_VOLATILITY)
    changes = first.c - second.c, first.d - second.d, np.nan_to_num(first.phi - second.phi)
    return float(max(abs(first.sigma - second.sigma) / scale, *map(abs, changes)))


def measure(
    engine: Engine,
    burn_in: int,
    window: int,
    needs: frozenset[str] = frozenset(),
    tick: Tick = silent,
    advance: Advance | None = None,
) -> dict[str, float | None]:
    """Plays the burn-in and the window, through `advance` if that is given.

    `needs` are those of the game. Returns the `Observables`, the predictability, and as
    `drift` how far the halves differ.
    """
    agents, p = engine.market_size
    half, online = window // 4 * 2, "game" in needs
    turns = p if online else 1
    whole, early, late = (_Stretch(size, size * turns) for size in (window, half, window - half))
    blocks = [slice(first, first + _AGENTS_AT_ONCE) for first in range(0, agents, _AGENTS_AT_ONCE)]

    def play(steps: int, *stretches: _Stretch) -> None:
        for sums in chunks(advance or engine.advance, agents * p, steps, tick):
            for stretch in stretches:
                stretch.add_bids(sums)

    play(burn_in)
    engine.count_anew()
    play(half, whole, early)
    narrow = float if "model" in needs else np.min_scalar_type(half // 2 * turns)
    halfway = [(engine.choices(block).astype(narrow), engine.leanings(block)) for block in blocks]
    play(window - half, whole, late)
    for block, (stored, leant) in zip(blocks, halfway, strict=True):
        choices, leanings = engine.choices(block), engine.leanings(block)
        before = stored.astype(choices.dtype)
        whole.add_agents(choices, leanings)
        early.add_agents(before, leant)
        late.add_agents(choices - before, leanings - leant)
    halves = (stretch.observables(agents, p, online, needs) for stretch in (early, late))
    return {
        **whole.observables(agents, p, online, needs)._asdict(),
        "predictability": engine.persistence() / agents,
        "drift": _drift(*halves) if half else None,
    }
