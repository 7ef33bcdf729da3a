"""The agents without strategies: the user's own, and those who toss coins."""

from typing import Any

import numpy as np

from minority_game.arenas.groups import about_group
from minority_game.errors import InputError
from minority_game.market import signs_of, words

_BIDS = "+1, -1, or 0 to stay out"


class View:
    """What a user's agent sees.

    Attributes:
        information: mu. In `bid` it is that of the coming round, and in `learn` of the last.
        history: the winning side of each round so far, as +1 or -1. It is read-only.
        attendance: that of the last round, or 0 before the first.
        rng: a NumPy Generator of this group's own, which follows from the arena's seed.
    """

    __slots__ = ("attendance", "history", "information", "rng")

    def __init__(self, rng: np.random.Generator) -> None:
        self.rng, self.information, self.attendance = rng, 0, 0
        self.history = np.zeros(0, np.int64)


class Guest:
    """A user's object, whose bids go into these columns."""

    def __init__(self, name: str, agent: Any, columns: slice, rng: np.random.Generator) -> None:
        self.name, self.agent, self.columns, self.view = name, agent, columns, View(rng)
        self.learns = callable(getattr(agent, "learn", None))
        self.taught = 0  # the rounds that it has been shown
        self._count = columns.stop - columns.start

    def bid(self, row: np.ndarray) -> None:
        bid = self.agent.bid(self.view)
        if self._count == 1 and type(bid) in (int, np.int64) and -1 <= bid <= 1:
            row[self.columns.start] = bid
        else:
            row[self.columns] = self._checked(bid)

    def _checked(self, bid: Any) -> np.ndarray:
        try:
            bids = np.asarray(bid)
        except ValueError:
            bids = np.asarray(None)
        if bids.dtype.kind not in "iuf":
            fault = f"returned {str(bid)[:60]}, but a bid is {_BIDS}"
        elif bids.ndim > 1 or bids.size != self._count:
            fault = f"returned {bids.size} bids in shape {bids.shape}, but agents = {self._count}"
        elif (wrong := np.sign(bids) != bids).any():
            fault = f"returned a bid of {bids[wrong].flat[0]}, but a bid is {_BIDS}"
        else:
            return bids
        with about_group(self.name):
            raise InputError(f"`bid` {fault}")


def coin_bids(source: np.random.Generator, agents: int, first: int, rounds: int) -> np.ndarray:
    """As [round, agent], from a new generator. A round's bids depend only on its number."""
    bits: Any = source.bit_generator
    return signs_of(
        bits.advance(first * words(agents)).random_raw((1, rounds, words(agents))), agents
    )[0]
