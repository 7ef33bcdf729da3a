"""The agents' wealth, where the engine has not kept it."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from minority_game.engines.player import Position
from minority_game.market import Market
from minority_game.parameters import Parameters

# Products are taken in float64, where they are exact, on about this many entries at a time.
ENTRIES_AT_ONCE = 2**22


class Known(NamedTuple):
    """The latest position at which the wealth is known."""

    position: Position
    wealth: Any


def batch_gains(run: Parameters, market: Market, spins: np.ndarray, bids: np.ndarray) -> np.ndarray:
    """Each agent's gain in each step: minus its own bids times the attendance."""
    gains, signs, bids = np.zeros(spins.shape), market.signs(), bids.astype(float)
    size = max(1, ENTRIES_AT_ONCE // max(bids.shape))
    for first in range(0, run.agents, size):
        own = slice(first, first + size)
        for number, strategy in enumerate(signs[:, own]):
            if run.strategies > 2:
                weight = spins[:, own] == number
            else:
                weight = (1 + (1 - 2 * number) * spins[:, own]) / 2
            if "real spins" in run.needs:  # a matrix product would round by its shape
                scores = np.array([(strategy * row).sum(axis=1) for row in bids])
            else:
                scores = bids @ strategy.T.astype(float)
            gains[:, own] -= weight * scores
    return gains


def caught_up(known: Known, time: int, run: Parameters, play: Callable[[Known, int], Known]) -> Any:
    """The wealth at `time`. `play` plays the steps since it was known again, and records it."""
    most = max(2, ENTRIES_AT_ONCE // max(run.agents, run.p))
    while known.position.time < time:
        known = play(known, min(most, time - known.position.time))
    return known.wealth
