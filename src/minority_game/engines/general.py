"""The games beyond the paper's, whose rules are the hooks of their variants.

Valuations are floats here. They hold whole numbers, and so are exact, unless a rule says not.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from minority_game.engines.base import EVERYONE, Engine, exact_dot
from minority_game.engines.hooks import Hooks, levels_of
from minority_game.engines.start import Scale
from minority_game.market import CHOICE_STREAM, INFORMATION_STREAM, Market, stream
from minority_game.parameters import Parameters
from minority_game.variants.base import Agents


class Book(NamedTuple):
    """The information, and the bids that it has drawn."""

    mu: np.ndarray  # one item: the coming round's value, on-line
    is_history: bool
    last: np.ndarray  # the bids of the latest step, in the order played
    summed: np.ndarray  # by mu
    rounds: np.ndarray  # by mu


def enter(book: Book, turn: int, mu: int, bid: Any, chance: float) -> None:
    """Books a round, and sets the next mu.

    History appends 1 when +1 was the minority, and a coin toss on a tie.
    """
    book.last[turn] = bid
    book.summed[mu] += bid
    book.rounds[mu] += 1
    if book.is_history:
        winner = bid < 0 if bid else chance < 0.5
        book.mu[0] = (2 * mu + int(winner)) & (len(book.last) - 1)
    else:
        book.mu[0] = int(chance * len(book.last))


class BookedEngine(Engine):
    """An engine that keeps a `Book`."""

    def __init__(self, run: Parameters, dtype: type) -> None:
        self.market_size, self._run = (run.agents, run.p), run
        self._news = stream(run.seed, run.agents, run.p, INFORMATION_STREAM)
        mu, is_history = np.array([int(self._news.random() * run.p)]), run.information == "history"
        self._book = Book(mu, is_history, *(np.zeros(run.p, kind) for kind in (dtype, dtype, int)))
        self._are_whole = "real spins" not in run.needs

    def _whole(self, values: np.ndarray) -> np.ndarray:
        return values.astype(np.int64 if self._are_whole else float)

    def count_anew(self) -> None:
        self.counted_from = self.time
        self._book.summed[:] = self._book.rounds[:] = 0

    def attendance(self) -> np.ndarray:
        return self._whole(self._book.last)

    def persistence(self) -> float:
        """A mu that never came up has no mean, and is left out."""
        summed, rounds = self._whole(self._book.summed), self._book.rounds
        if self._are_whole and rounds.min() == rounds.max():  # the same digits as other engines
            return exact_dot(summed, summed) / (len(rounds) * int(rounds[0]) ** 2)
        means = summed[rounds > 0] / rounds[rounds > 0]
        return math.fsum(means * means) / len(means)

    def snapshot(self) -> dict[str, Any]:
        news = self._news.bit_generator.state
        return {"q": self.valuations(), "mu": int(self._book.mu[0]), "news": news}

    def resume(self, snapshot: dict[str, Any]) -> None:
        if "news" in snapshot:
            self._book.mu[0], self._news.bit_generator.state = snapshot["mu"], snapshot["news"]


class Tally(NamedTuple):
    spins: np.ndarray  # summed, as [parity of t, item of Agents.spins]
    leanings: np.ndarray  # empty unless the game needs it, like the next
    wealth: np.ndarray
    first: np.ndarray  # the spins of the latest step's first round


class RuledEngine(BookedEngine):
    """The agents of any game. A subclass works out the bids, and what they do to the agents."""

    def __init__(self, run: Parameters) -> None:
        super().__init__(run, float)
        scale, n, self._online = Scale(run), run.agents, run.game == "online"
        self._hooks, self._is_rounded = Hooks(run), scale.is_whole
        levels, rate = levels_of(run)
        self._levels = np.array(levels)
        self._rate = float(scale.multiple * (1 if self._online else rate))
        size = n if run.strategies == 2 else n * run.strategies
        rounds = 1 if self._online else run.p
        amounts = scale.unit, float(scale.multiple * rounds), rounds / run.p
        self._agents = Agents(n, np.zeros(size), np.zeros(size), np.zeros(size), *amounts)
        by_valuation = any(rule.frozen_by_valuation for rule in run.variants)
        self._tally = Tally(np.zeros((2, size)), *map(np.zeros, (n * by_valuation, 0, size)))
        self._dice = stream(run.seed, n, run.p, CHOICE_STREAM)

    def _choose(self, parity: int) -> None:
        agents, tally = self._agents, self._tally
        if not len(self._levels):
            agents.spins[:] = agents.q / agents.unit
        elif len(agents.q) == agents.n:
            up, down = self._levels
            agents.spins[:] = up + (down - up) * self._hooks.choose(agents, self._dice)
        else:
            choice = self._hooks.choose(agents, self._dice)
            agents.spins[:] = (choice == np.arange(self._run.strategies)[:, None]).ravel()
        tally.spins[parity] += agents.spins
        tally.leanings[:] += agents.q[: len(tally.leanings)] >= 0

    def _learn(self, products: np.ndarray) -> None:
        """`products` are those of each agent's entries with the signal."""
        self._agents.q[:] += self._hooks.learn(
            self._agents, -self._rate * products, self._is_rounded
        )

    def count_anew(self) -> None:
        super().count_anew()
        self._tally.spins[:] = self._tally.leanings[:] = 0

    def choices(self, agents: slice = EVERYONE) -> np.ndarray:
        n, p = self.market_size
        sums = self._tally.spins.reshape(2, -1, n)[..., agents]
        if self._run.model != "minority":
            return sums.copy()
        if self._run.strategies > 2:
            return sums.astype(np.int64)
        turns = self.steps_by_parity() * (p if self._online else 1)
        up = (turns + sums[:, 0].astype(np.int64)) // 2
        return np.stack([up, turns - up], axis=1)

    def leanings(self, agents: slice = EVERYONE) -> np.ndarray:
        return self._tally.leanings[agents].copy()

    def valuations(self) -> np.ndarray:
        q = self._agents.q
        return q.astype(np.int64) if self._is_rounded else q.copy()

    def spins(self) -> np.ndarray:
        first = self._tally.first.reshape(-1, self._agents.n)
        return self._whole(first[0]) if len(first) == 1 else first.argmax(axis=0)

    def snapshot(self) -> dict[str, Any]:
        return {**super().snapshot(), "dice": self._dice.bit_generator.state}

    def resume(self, snapshot: dict[str, Any]) -> None:
        super().resume(snapshot)
        self._agents.q[:] = snapshot["q"]
        self._dice.bit_generator.state = snapshot.get("dice", self._dice.bit_generator.state)


class ByteEngine(RuledEngine):
    """Keeps a byte for each entry: a^mu is `base[mu]` plus `entries[mu]` times the spins."""

    def __init__(self, market: Market, run: Parameters) -> None:
        super().__init__(run)
        signs, self._market = market.signs(), market
        self._base = np.zeros(run.p) + (0 if market.background is None else market.background)
        self._common = np.zeros((run.p, 0), np.int8)
        if run.strategies == 2:
            self._base += signs.sum(axis=(0, 1), dtype=np.int64) // 2
            signs[0] -= signs[1]
            signs[0] //= 2
            signs = signs[:1]
            self._agents.own[:] = self._rate * np.abs(signs[0]).sum(axis=1)
        self._entries = np.ascontiguousarray(signs.reshape(-1, run.p).T)

    def follow_wealth(self, wealth: Any) -> None:
        signs = self._market.signs()
        common = (signs[0] + signs[1]) // 2 * np.int8(self._run.strategies == 2)
        self._common = np.ascontiguousarray(common.T)
        self._tally = self._tally._replace(wealth=np.zeros(self._agents.n))
        self._wealth_before = wealth

    def wealth(self) -> np.ndarray:
        return self._wealth_before + self._whole(self._tally.wealth)


class NumpyEngine(ByteEngine):
    """The oracle of the compiled engines, and quickest when tiny."""

    def __init__(self, market: Market, run: Parameters) -> None:
        super().__init__(market, run)
        self._entries = self._entries.astype(float)

    def _round(self, turn: int) -> None:
        agents, mu = self._agents, int(self._book.mu[0])
        row = self._entries[mu]
        bid = self._base[mu] + row @ agents.spins
        if len(self._tally.wealth):
            own = (row * agents.spins).reshape(-1, agents.n).sum(axis=0)
            self._tally.wealth[:] -= bid * (self._common[mu] + own)
        agents.own[:] = self._rate * row * row
        self._learn(row * self._hooks.signal(np.array([bid])))
        enter(self._book, turn, mu, bid, self._news.random())

    def _batch(self) -> None:
        self._book.last[:] = bids = self._base + self._entries @ self._agents.spins
        self._book.summed[:] += bids
        self._book.rounds[:] += 1
        self._learn(self._hooks.signal(bids) @ self._entries)

    def advance(self, steps: int) -> np.ndarray:
        sums, bids = np.empty((steps, 2)), self._book.last
        for row in sums:
            for turn in range(len(bids) if self._online else 1):
                self._choose(self.time % 2)
                if turn == 0:
                    self._tally.first[:] = self._agents.spins
                self._round(turn) if self._online else self._batch()
            row[:] = bids.sum(), bids @ bids
            self.time += 1
        return self._whole(sums)
