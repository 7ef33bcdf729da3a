"""This module plays the batch game in plain NumPy, which is the quickest way for a small game.

The compiled engines are compared with it, and refuse to play if they differ. To change the game
in all engines, write a variant (docs/extending.md).
"""

import numpy as np

from minority_game.engines.base import EVERYONE, BatchEngine, exact_dot
from minority_game.market import Market


def exact_float(agents: int, p: int) -> type:
    """Returns the smallest float type in which a game of this size has exact matrix products.

    BLAS multiplies no integers, but floats are exact while no sum can exceed their digits.
    """
    return np.float32 if agents * p < 2**24 else np.float64


class ReferenceEngine(BatchEngine):
    """Plays eq:batch in integers: a = sum_j (omega_j + xi_j s_j), and N q_i -= 2 xi_i . a.

    omega_j and xi_j are half the sum and half the difference of agent j's two strategies. Its spin
    s_j is +1 if its valuation q_j >= 0, and -1 otherwise. The vector a holds the p total bids.
    """

    def __init__(self, market: Market) -> None:
        first, second = market.signs()
        self.market_size = market.agents, market.p
        self._xi = ((first - second) >> 1).astype(exact_float(*self.market_size))
        self._omega = (first + second).sum(axis=0, dtype=np.int64) // 2
        self.shared_bytes = self._xi.nbytes

    def restart(self, start: np.ndarray) -> None:
        self.time = 0
        self._q = start.copy()
        self.count_anew()

    def count_anew(self) -> None:
        self.counted_from = self.time
        self._ups = np.zeros((2, len(self._q)), np.int64)
        self._summed = np.zeros_like(self._omega)

    def advance(self, steps: int) -> np.ndarray:
        sums, xi = np.empty((steps, 2), np.int64), self._xi
        for row in sums:
            is_up = self._q >= 0
            self._spins = 2 * is_up.astype(xi.dtype) - 1
            self._bids = bids = self._omega + (self._spins @ xi).astype(np.int64)
            self._q -= 2 * (xi @ bids.astype(xi.dtype)).astype(np.int64)
            self._ups[self.time % 2] += is_up
            self._summed += bids
            row[:] = bids.sum(), bids @ bids
            self.time += 1
        return sums

    def nudge(self, field: np.ndarray) -> None:
        self._q += field

    def attendance(self) -> np.ndarray:
        return self._bids

    def choices(self, agents: slice = EVERYONE) -> np.ndarray:
        ups = self._ups[:, agents]
        return np.stack([ups, self.steps_by_parity() - ups], axis=1)

    def summed_bids_squared(self) -> int:
        return exact_dot(self._summed, self._summed)

    def valuations(self) -> np.ndarray:
        return self._q.copy()

    def spins(self) -> np.ndarray:
        return self._spins.astype(np.int8)
