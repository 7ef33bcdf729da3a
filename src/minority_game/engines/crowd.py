"""Groups of agents who play round by round, each group with its own p and S.

This file holds their arrays, and plays them in NumPy. `compiled/crowd.py` is the compiled form.

A group has S rows. Row 0 is about each agent's first strategy, and row s about how strategy s
differs from that one: in its bids, and in its score. So two strategies cost one row of work.

The kernel sums in narrow integers, called `near`. Each true number is that plus a `far` one.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from minority_game.errors import InputError
from minority_game.market import Market, signs_of

LANES = 16
# Up to these, 16 bits hold a lane's sum of bids, and last long enough between two renewals.
_NARROW_AGENTS, _NARROW_SIGNAL = 2**17, 2**11
LARGEST_SIGNAL = 2**28
_AGENTS_AT_ONCE = 2**12
# Where a group's p x S x width entries, its S x width rows and its width of places begin.
_GROUP = np.dtype([(x, np.int64) for x in ("p", "rows", "width", "entry", "row", "place")])
_CLOCK = np.dtype(
    [
        (x, np.int64)
        for x in ("time", "mu", "last_mu", "last_attendance", "drift_left", "wealth_left")
    ]
)
EVERY_SIGN = np.arange(-1, 2)
NOTHING, NO_ROWS, NO_BIDS = np.zeros(0, int), np.zeros((0, 0), int), np.zeros((0, 0), np.int8)


class Sums(NamedTuple):
    scores: np.ndarray  # by row
    counts: np.ndarray  # of the choices, as [parity of the step, row]
    wins: np.ndarray  # by place, like the next
    wealth: np.ndarray


class State(NamedTuple):
    groups: np.ndarray
    entries: np.ndarray
    base: np.ndarray  # by mu: the sum of the first strategies' bids
    signals: (
        np.ndarray
    )  # what scores an attendance, with 0 in the middle. Empty if that does itself.
    is_history: bool
    clock: np.ndarray
    near: Sums
    far: Sums  # its wins and wealth have the guests last
    chosen: np.ndarray  # [0] in a step's first round and [1] in its others, by place
    lifts: np.ndarray  # by place: the bid chosen, less that of the first strategy


class Rounds(NamedTuple):
    """What goes into some rounds and what comes out. An array that is not needed is empty."""

    chances: np.ndarray
    attendance: np.ndarray = NOTHING
    # For an arena, which keeps all accounts:
    asked: np.ndarray = NOTHING  # mu, in place of the usual rule
    outside: np.ndarray = NOTHING
    guests: np.ndarray = NO_BIDS  # [round, guest]: the bids of agents without strategies
    information: np.ndarray = NOTHING
    winners: np.ndarray = NOTHING
    bids: np.ndarray = NO_BIDS  # [round, place]
    first: int = 0  # the rounds to play now
    most: int = 2**62


class Steps(NamedTuple):
    """What a game of one group keeps, in steps of p rounds."""

    sums: np.ndarray = NO_ROWS  # [step, of a or of a^2]
    by_mu: np.ndarray = NO_ROWS  # [mu, the sum of a or the number of rounds]
    spins: np.ndarray = NO_ROWS  # [step, agent], like the next two
    leads: np.ndarray = NO_ROWS
    wealth: np.ndarray = NO_ROWS


def needs_width(agents: int, largest_signal: int) -> bool:
    return agents > _NARROW_AGENTS or largest_signal > _NARROW_SIGNAL


def bytes_needed(agents: int, p: int, strategies: int) -> int:
    drawn = min(agents * p, 2**21 + p) * strategies * 3
    return (agents + LANES) * (strategies * (p + 60) + 60) + drawn + 50 * p


class Crowd:
    def __init__(
        self, markets: Sequence[Market], p: int, signals: np.ndarray, is_history: bool, guests: int
    ) -> None:
        self.sizes = [market.agents for market in markets]
        groups, ends = np.zeros(len(markets), _GROUP), np.zeros(3, int)
        for k, market in enumerate(markets):
            rows, width = len(next(market.blocks())), market.agents + -market.agents % LANES
            groups[k] = market.p, rows, width, *ends
            ends += market.p * rows * width, rows * width, width
        entries, rows, self.places = ends.tolist()
        if np.abs(signals).max(initial=0) > LARGEST_SIGNAL:
            raise InputError(f"a whole signal must be at most {LARGEST_SIGNAL} in size")
        shapes = rows, (2, rows), self.places, self.places
        far = Sums(*(np.zeros(x, int) for x in (*shapes[:2], *[self.places + guests] * 2)))
        near = Sums(*map(np.zeros, shapes, (np.int16, np.int16, np.int16, np.int32)))
        chosen, lifts = np.zeros((2, self.places), np.int16), np.zeros(self.places, np.int16)
        market_itself = groups, np.zeros(entries, np.int8), np.zeros(p, int), signals.astype(int)
        self.state = State(
            *market_itself, is_history, np.zeros(1, _CLOCK), near, far, chosen, lifts
        )
        for k, market in enumerate(markets):
            done = 0
            for block in market.blocks():
                for first in range(0, block.shape[1], _AGENTS_AT_ONCE):
                    signs = signs_of(block[:, first : first + _AGENTS_AT_ONCE], market.p)
                    self.set_strategies(k, slice(done, done := done + signs.shape[1]), signs)

    @property
    def clock(self) -> Any:
        return self.state.clock[0]

    def widen(self) -> None:
        """From now on the near sums have 32 bits."""
        state = self.state
        if state.lifts.itemsize < 4:
            self.settle()
            near = Sums(*(part.astype(np.int32) for part in state.near))
            chosen, lifts = state.chosen.astype(np.int32), state.lifts.astype(np.int32)
            self.state = state._replace(near=near, chosen=chosen, lifts=lifts)

    def settle(self) -> None:
        """Moves the near sums into the far ones, which may then be changed."""
        near, far = self.state.near, self.state.far
        settled = Sums(*(part.copy() for part in far))
        for part, more in zip(settled, near, strict=True):
            part[..., : more.shape[-1]] += more
        self.clock["drift_left"] = -1
        # In one assignment, so that Ctrl-C cannot count anything twice.
        self.state = self.state._replace(near=Sums(*map(np.zeros_like, near)), far=settled)

    def rows(self, k: int, array: np.ndarray) -> np.ndarray:
        """Group k's part of scores or counts, with the last axis cut into [row, agent]."""
        _, rows, width, _, first, _ = self.state.groups[k].item()
        own = array[..., first : first + rows * width]
        return own.reshape(*array.shape[:-1], rows, width)[..., : self.sizes[k]]

    def places_of(self, k: int) -> slice:
        first = int(self.state.groups[k]["place"])
        return slice(first, first + self.sizes[k])

    def total(self, name: str, part: slice) -> np.ndarray:
        """These places' wins or wealth."""
        near, far = (getattr(sums, name)[part] for sums in (self.state.near, self.state.far))
        return far + near if len(near) else far.copy()

    def _entries(self, k: int) -> np.ndarray:
        p, rows, width, first, _, _ = self.state.groups[k].item()
        own = self.state.entries[first : first + p * rows * width]
        return own.reshape(p, rows, width)[..., : self.sizes[k]]

    def strategies(self, k: int) -> np.ndarray:
        """As [strategy, agent, mu]."""
        signs = self._entries(k).transpose(1, 2, 0).copy()
        signs[1:] += signs[0]
        return signs

    def set_strategies(self, k: int, agents: Any, signs: np.ndarray) -> None:
        entries, new = self._entries(k), signs.copy()
        new[1:] -= new[0]
        change = new[0].sum(axis=0, dtype=np.int32) - entries[:, 0, agents].sum(1, np.int32)
        entries[:, :, agents] = new.transpose(2, 0, 1)
        self.state.base.reshape(-1, len(change))[:] += change

    def scores(self, k: int) -> np.ndarray:
        """As [strategy, agent]. Only an arena follows the first; else the differences count."""
        scores = self.rows(k, self.state.far.scores) + self.rows(k, self.state.near.scores)
        scores[1:] += scores[0]
        return scores

    def set_scores(self, k: int, agents: Any, scores: np.ndarray) -> None:
        self.settle()
        own = self.rows(k, self.state.far.scores)
        own[0, agents], own[1:, agents] = scores[0], scores[1:] - scores[0]

    def play_in_numpy(self, rounds: Rounds) -> None:
        """An arena's rounds, on the far sums alone. They must be settled."""
        far = Sums(*(part.copy() for part in self.state.far))
        state = self.state._replace(far=far, clock=self.state.clock.copy())
        clock = state.clock[0]
        p, middle, own = len(state.base), len(state.signals) // 2, np.zeros(len(far.wins), int)
        groups = [
            (self._entries(k), self.rows(k, far.scores), own[self.places_of(k)], np.arange(size))
            for k, size in enumerate(self.sizes)
        ]
        for t in range(rounds.first, min(len(rounds.chances), rounds.first + rounds.most)):
            chance = float(rounds.chances[t])
            mu = int(rounds.asked[t] if len(rounds.asked) else clock["mu"])
            for entries, scores, bids, everyone in groups:
                now, bids[:] = entries[mu % len(entries)], entries[mu % len(entries), 0]
                if len(scores) > 1:  # on a tie the lowest index wins
                    best = scores[1:].argmax(axis=0) + 1
                    bids += now[best, everyone] * (scores[best, everyone] > 0)
            own[self.places :] = rounds.guests[t]
            a = int(own.sum()) + int(rounds.outside[t] if len(rounds.outside) else 0)
            signal = state.signals[min(max(a + middle, 0), 2 * middle)] if middle else np.int64(a)
            for entries, scores, _, _ in groups:
                scores -= entries[mu % len(entries)] * signal
            far.wins[:] += own * a < 0
            far.wealth[:] -= own * a
            has_won = a < 0 if a else chance < 0.5
            clock["mu"] = (2 * mu + has_won) % p if state.is_history else int(chance * p)
            clock["time"], clock["last_mu"], clock["last_attendance"] = clock["time"] + 1, mu, a
            rounds.attendance[t], rounds.information[t] = a, mu
            if len(rounds.winners):
                rounds.winners[t] = 2 * has_won - 1
            if len(rounds.bids):
                rounds.bids[t] = own[: self.places]
        self.state = state  # only now, so that Ctrl-C leaves no round half played
