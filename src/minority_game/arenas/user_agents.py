"""Asks the user's own agents for their bids, and shows them each round.

They play in an arena, which is a minority game among named groups. One object of the user's is one
group, and may bid for several agents. The "agents without strategies" are the user's and the coin
tossers, whose bids the arena does not look up in tables.
"""

from typing import Any

import attrs
import numpy as np

from minority_game.arenas.groups import naming_group_in_errors
from minority_game.errors import InputError

_ALLOWED_BIDS = "+1, -1, or 0 to stay out"


class View:
    """Holds what a user's agent sees.

    Attributes:
        information: the number mu that all agents see. In the agent's `bid` it is that of the
            coming round, and in its `learn` that of the last.
        history: the winning side of each round so far, as +1 or -1. It is read-only.
        attendance: the sum of all bids in the last round, or 0 before the first.
        rng: a NumPy Generator of this group's own, which follows from the arena's seed.
    """

    __slots__ = ("attendance", "history", "information", "rng")

    def __init__(self, rng: np.random.Generator) -> None:
        self.rng, self.information, self.attendance = rng, 0, 0
        self.history = np.zeros(0, np.int64)


@attrs.define(kw_only=True, eq=False, on_setattr=attrs.setters.NO_OP)
class UserAgent:
    """Connects one object of the user's to an arena.

    Attributes:
        name: the name of its group.
        agent: the user's object.
        columns: where its bids go among those of all agents without strategies.
        view: what it is shown.
        learns: whether it has a method `learn`.
        rounds_seen: the number of rounds that it has been shown.
    """

    name: str
    agent: Any
    columns: slice
    view: View
    learns: bool
    rounds_seen: int = 0

    def write_bids(self, row: np.ndarray) -> None:
        """Calls the object's `bid`, and writes the result into its columns of `row`.

        `row` takes one round's bids of all agents without strategies.
        """
        bid, columns = self.agent.bid(self.view), self.columns
        # The usual answer, one whole number, skips NumPy's slower checks.
        if columns.stop - columns.start == 1 and type(bid) in (int, np.int64) and -1 <= bid <= 1:
            row[columns.start] = bid
        else:
            row[columns] = self._checked_bids(bid)

    def _checked_bids(self, answer: Any) -> np.ndarray:
        """Returns the answer of the object's `bid` as an array.

        Raises InputError unless it holds one bid of +1, -1 or 0 for each of the object's agents.
        """
        agents = self.columns.stop - self.columns.start
        try:
            bids = np.asarray(answer)
        except ValueError:  # Its rows have unequal lengths.
            bids = np.asarray(None)
        if bids.dtype.kind not in "iuf":
            fault = f"returned {str(answer)[:60]}, but a bid is {_ALLOWED_BIDS}"
        elif bids.ndim > 1 or bids.size != agents:
            fault = f"returned {bids.size} bids in shape {bids.shape}, but agents = {agents}"
        elif (is_wrong := np.sign(bids) != bids).any():
            fault = f"returned a bid of {bids[is_wrong].flat[0]}, but a bid is {_ALLOWED_BIDS}"
        else:
            return bids
        with naming_group_in_errors(self.name):
            raise InputError(f"`bid` {fault}")
