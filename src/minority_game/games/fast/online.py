"""eq:online with two strategies and one valuation for each agent, in 32-bit lanes."""

import functools
from typing import Any

import numpy as np

from minority_game.games.engine import EVERYONE
from minority_game.games.fast.hooks import book_round, chained, values_of
from minority_game.games.market import Market
from minority_game.games.ruled import Book, BookedEngine, hooks_of
from minority_game.machine.jit import helper, kernel
from minority_game.machine.vectors import convert, four_totals, lanes_of, load, store, zeros
from minority_game.parameters import Parameters

_LANES = 8
_FAR = 2**30  # more than the largest N


@helper
def _bid(xi: np.ndarray, row: int, q: np.ndarray, down: np.ndarray) -> int:
    bids = zeros(np.int32, _LANES)
    for i in range(0, len(q), _LANES):
        is_down, own = load(q, i, _LANES) >> 31, convert(load(xi, row + i, _LANES), np.int32)
        store(down, i, load(down, i, _LANES) + is_down)
        bids += own - (own & is_down * -1) * 2
    return lanes_of(four_totals(bids, bids, bids, bids))[0]


@helper
def _score(xi: np.ndarray, row: int, q: np.ndarray, score: int) -> None:
    for i in range(0, len(q), _LANES):
        store(q, i, load(q, i, _LANES) - convert(load(xi, row + i, _LANES), np.int32) * score)


@functools.cache
def _player(signals: tuple[Any, ...]) -> Any:
    signal = chained("signal", signals)

    @kernel(hooks=(book_round.py_func, *signals))
    def play(
        xi: np.ndarray,
        omega: np.ndarray,
        q: np.ndarray,
        down: np.ndarray,
        first: np.ndarray,
        values: np.ndarray,
        book: Book,
        news: np.random.Generator,
        start: int,
        sums: np.ndarray,
    ) -> None:
        """Plays a stretch of rounds at a time.

        A round moves q by at most N, so in a stretch nobody gets from 2^30 to zero or to 2^31.
        """
        near, count = np.empty(len(q), np.int32), np.empty(len(q), np.int32)
        stretch, p = (_FAR - 1) // len(q), len(omega)
        for step in range(len(sums)):
            for i in range(len(q)):
                first[i] = q[i] < 0
            for begin in range(0, p, stretch):
                for i in range(len(q)):
                    near[i], count[i] = max(-_FAR, min(_FAR, q[i])), 0
                    q[i] -= near[i]
                for turn in range(begin, min(begin + stretch, p)):
                    mu = book.mu[0]
                    bid = omega[mu] + _bid(xi, mu * len(q), near, count)
                    _score(xi, mu * len(q), near, int(signal(values, float(bid))))
                    book_round(book, turn, mu, bid, news.random())
                    sums[step, 0] += bid
                    sums[step, 1] += bid * bid
                for i in range(len(q)):
                    q[i] += near[i]
                    down[(start + step) & 1, i] += count[i]

    return play


class OnlineEngine(BookedEngine):
    def __init__(self, market: Market, run: Parameters) -> None:
        super().__init__(run, np.int64)
        first, second = market.signs()
        self._omega = (first.sum(axis=0, dtype=np.int64) + second.sum(axis=0, dtype=np.int64)) // 2
        first -= second
        first //= 2
        padded = market.agents + -market.agents % _LANES  # with agents who bid nothing
        self._xi = np.zeros((market.p, padded), np.int8)
        self._xi[:, : market.agents] = first.T
        self._q, self._first = np.zeros(padded, np.int64), np.zeros(padded, np.int8)
        self._down = np.zeros((2, padded), np.int64)
        self._play, self._values = _player(hooks_of(run, "signal")[0]), values_of(run, "signal")

    def advance(self, steps: int) -> np.ndarray:
        sums = np.zeros((steps, 2), np.int64)
        game = self._xi, self._omega, self._q, self._down, self._first
        self._play(*game, self._values, self._book, self._news, self.time, sums)
        self.time += steps
        return sums

    def count_anew(self) -> None:
        super().count_anew()
        self._down[:] = 0

    def choices(self, agents: slice = EVERYONE) -> np.ndarray:
        n, p = self.market_size
        down = self._down[:, :n][:, agents]
        return np.stack([self.steps_by_parity() * p - down, down], axis=1)

    def valuations(self) -> np.ndarray:
        return self._q[: self.market_size[0]].copy()

    def spins(self) -> np.ndarray:
        return 1 - 2 * self._first[: self.market_size[0]]

    def resume(self, snapshot: dict[str, Any]) -> None:
        super().resume(snapshot)
        self._q[: self.market_size[0]] = snapshot["q"]
