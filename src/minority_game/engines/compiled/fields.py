"""The batch games with whole spins, on the paper's kernels.

The hooks run once a step, so NumPy is quick enough for them. The kernels give the costly part:
each agent's xi_i . a, by the bids or by the overlaps. With S > 2 strategies, each strategy is
such an agent, with the spin 1 while it is played and 0 otherwise.
"""

from abc import abstractmethod
from collections.abc import Iterator

import numpy as np

from minority_game.engines.base import exact_dot
from minority_game.engines.compiled import trits
from minority_game.engines.compiled.overlaps import OverlapsEngine
from minority_game.engines.general import RuledEngine
from minority_game.market import Market, used_bits
from minority_game.parameters import Parameters


def _rows_of(market: Market, strategies: int) -> Market:
    if strategies == 2:
        return market

    def blocks() -> Iterator[np.ndarray]:
        """A strategy beside its opposite has itself as xi."""
        drawn = list(market.blocks())
        for number in range(strategies):
            for block in drawn:
                yield np.stack([block[number], ~block[number] & used_bits(market.p)])

    return Market(strategies * market.agents, market.p, blocks)


class _FieldEngine(RuledEngine):
    """a is `_base` plus the sum of s_i xi_i, and a spin is `_up` or `_down`."""

    def _prepare(self, packed: trits.PackedMarket, market: Market) -> None:
        self._xi, self._places = packed.xi, trits.stored_places(market.p)
        self._base = packed.omega.copy()
        self._base[self._places] += 0 if market.background is None else market.background
        self._xi_sum, self._up, self._down = packed.xi_sum, 1, 0
        if self._run.strategies == 2:
            self._up, self._down = map(int, self._levels)
            self._agents.own[:] = self._rate * packed.squares.astype(float)

    def _mix(self, of_all: np.ndarray, signed: np.ndarray) -> np.ndarray:
        """A sum over the spins, from the same sum with all +1 and with +1 or -1."""
        return ((self._up + self._down) * of_all + (self._up - self._down) * signed) // 2

    @abstractmethod
    def _play(self, is_down: np.ndarray) -> tuple[int, int]:
        """Lets the agents learn. Returns the sums of a and a^2."""

    def advance(self, steps: int) -> np.ndarray:
        sums = np.empty((steps, 2), np.int64)
        for row in sums:
            self._choose(self.time % 2)
            row[:] = self._play(self._agents.spins == self._down)
            self.time += 1
        self._tally.first[:] = self._agents.spins
        return sums


class FieldByBids(_FieldEngine):
    def __init__(self, market: Market, run: Parameters) -> None:
        super().__init__(run)
        self._prepare(trits.pack_market(_rows_of(market, run.strategies)), market)

    def _play(self, is_down: np.ndarray) -> tuple[int, int]:
        bids = self._base + self._mix(self._xi_sum, trits.signed_sum(self._xi, is_down))
        self._book.last[:] = bids[self._places]
        self._book.summed[:] += self._book.last
        self._book.rounds[:] += 1
        signal = np.zeros_like(bids)
        signal[self._places] = self._hooks.signal(self._book.last)
        self._learn(trits.dot_all(self._xi, signal))
        return bids.sum(), bids @ bids


class FieldByOverlaps(_FieldEngine):
    """a . a and the persistence follow from the products with the xi, so no bid is formed."""

    def __init__(self, market: Market, run: Parameters, threads: int, dtype: type) -> None:
        super().__init__(run)
        market = _rows_of(market, run.strategies)
        self._overlaps = OverlapsEngine(market, threads, dtype, any_start=True)
        self._overlaps.restart(np.zeros(market.agents, np.int64))
        self._prepare(self._overlaps.packed, market)
        self._on_base, self._on_all, self._row_sums = (
            trits.dot_all(self._xi, v) for v in (self._base, self._xi_sum, np.ones_like(self._base))
        )
        self._base_sums = int(self._base.sum()), int(self._base @ self._base)
        self._summed = np.zeros(market.agents, np.int64)

    def _play(self, is_down: np.ndarray) -> tuple[int, int]:
        field = self._on_base + self._mix(self._on_all, self._overlaps.products(is_down))
        self._summed += field
        self._learn(field)
        spins, (total, square) = self._agents.spins.astype(np.int64), self._base_sums
        return total + spins @ self._row_sums, square + spins @ (self._on_base + field)

    def attendance(self) -> np.ndarray:
        raise NotImplementedError("this method never forms the bids")

    def count_anew(self) -> None:
        super().count_anew()
        self._summed[:] = 0

    def persistence(self) -> float:
        steps, spins = self.time - self.counted_from, self._tally.spins.sum(axis=0).astype(np.int64)
        on_base = steps * self._base_sums[1] + exact_dot(spins, self._on_base)
        square = steps * on_base + exact_dot(spins, self._summed)
        return square / (self.market_size[1] * steps**2)
