"""The stationary observables of a run, accumulated while it plays."""

import math
import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from minority_game.games.engine import Engine
from minority_game.progress import Tick, silent

# The two halves of a stationary window agree this well: in c, d and phi, and in sigma relatively.
STATIONARY_DRIFT = 0.03
_LONGEST_CHUNK = 2**14


class Observables(NamedTuple):
    c: float
    d: float
    phi: float
    sigma: float
    mean_bid: float


class Totals(NamedTuple):
    """Sums over all steps so far. They are exact, so every engine gives the same digits."""

    steps: int
    choices: np.ndarray
    bids: int
    squares: int
    step_sums_squared: int


def chunks(engine: Engine, steps: int, tick: Tick = silent) -> Iterator[np.ndarray]:
    """Plays `steps` steps in pieces short enough for Ctrl-C and the progress bar."""
    size = 10**7 // math.prod(engine.market_size)
    while steps:
        size = max(1, min(size, steps, _LONGEST_CHUNK))
        began = time.perf_counter()
        yield engine.advance(size)
        steps -= size
        tick(size)
        took = time.perf_counter() - began
        size = 2 * size if took < 0.05 else size // 2 if took > 0.2 else size


def step_volatility(sums: np.ndarray, agents: int, p: int) -> np.ndarray:
    """sigma(t) from the rows that `Engine.advance` returns."""
    return np.sqrt([(p * square - total**2) / (p * p * agents) for total, square in sums.tolist()])


def _between(early: Totals, late: Totals, size: tuple[int, int], online: bool) -> Observables:
    """The observables over an even number of steps.

    With f_a the share of the time on strategy a, c is the mean of
    S / (S - 1) sum_a (f_a - 1 / S)^2, which is m^2 for S = 2; d does the same with (-1)^t.
    """
    agents, p = size
    steps, count = late.steps - early.steps, late.choices.shape[1]
    even, odd = late.choices - early.choices
    turns = int((even[:, 0] + odd[:, 0]).sum())
    norm = count * (count - 1) * turns**2 * agents
    rounds, bids = steps * p, late.bids - early.bids
    squares = late.squares - early.squares
    if online:  # the p rounds of a step are only a sample of mu, so all steps are pooled
        variance = (rounds * squares - bids**2) / rounds**2
    else:
        variance = (p * squares - (late.step_sums_squared - early.step_sums_squared)) / (p * rounds)
    return Observables(
        c=float(np.square(count * (even + odd) - turns, dtype=float).sum()) / norm,
        d=float(np.square(count * (even - odd), dtype=float).sum()) / norm,
        phi=int(np.count_nonzero(even + odd == turns)) / agents,
        sigma=math.sqrt(variance / agents),
        mean_bid=bids / (rounds * math.sqrt(agents)),
    )


def is_stationary(drift: float | None) -> bool:
    return drift is not None and drift <= STATIONARY_DRIFT


def _drift(first: Observables, second: Observables) -> float:
    scale = (first.sigma + second.sigma) / 2 or 1.0
    changes = first.c - second.c, first.d - second.d, first.phi - second.phi
    return max(abs(first.sigma - second.sigma) / scale, *map(abs, changes))


def measure(
    engine: Engine, burn_in: int, window: int, online: bool = False, tick: Tick = silent
) -> tuple[Observables, float | None]:
    """Plays the burn-in and the window. Also returns how far the window's halves differ."""
    half = window // 4 * 2
    marks = []
    bids = squares = step_sums_squared = 0
    for steps in (burn_in, half, window - half):
        for sums in chunks(engine, steps, tick):
            totals = sums[:, 0].tolist()
            bids += sum(totals)
            squares += sum(sums[:, 1].tolist())
            step_sums_squared += sum(total * total for total in totals)
        marks.append(Totals(engine.time, engine.choices(), bids, squares, step_sums_squared))

    def between(early: int, late: int) -> Observables:
        return _between(marks[early], marks[late], engine.market_size, online)

    return between(0, 2), _drift(between(0, 1), between(1, 2)) if half else None
