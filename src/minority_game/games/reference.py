"""The batch game in plain NumPy: the oracle of the compiled engines, and quickest when tiny."""

import time

import numpy as np

from minority_game.games.engine import EVERYONE, BatchEngine, exact_dot
from minority_game.games.market import Market


class ReferenceEngine(BatchEngine):
    """eq:batch in 64-bit integers: a = sum_j (omega_j + xi_j s_j), and N q_i -= 2 xi_i . a."""

    seconds_played = 0.0  # by all of this process's engines together

    def __init__(self, market: Market) -> None:
        first, second = market.signs()
        self.market_size = market.agents, market.p
        self._xi = ((first - second) // 2).astype(np.int64)
        self._omega = ((first + second) // 2).sum(axis=0, dtype=np.int64)
        self.shared_bytes = self._xi.nbytes

    def restart(self, start: np.ndarray) -> None:
        self.time = 0
        self._q = start.copy()
        self.count_anew()

    def count_anew(self) -> None:
        self.counted_from = self.time
        self._choices = np.zeros((2, 2, len(self._q)), np.int64)
        self._summed = np.zeros_like(self._omega)

    def advance(self, steps: int) -> np.ndarray:
        sums, began = np.empty((steps, 2), np.int64), time.perf_counter()
        for row in sums:
            self._spins = np.where(self._q >= 0, 1, -1)
            self._bids = bids = self._omega + self._spins @ self._xi
            self._q -= 2 * (self._xi @ bids)
            self._choices[self.time % 2] += [self._spins > 0, self._spins < 0]
            self._summed += bids
            row[:] = bids.sum(), bids @ bids
            self.time += 1
        ReferenceEngine.seconds_played += time.perf_counter() - began
        return sums

    def nudge(self, field: np.ndarray) -> None:
        self._q += field

    def attendance(self) -> np.ndarray:
        return self._bids

    def choices(self, agents: slice = EVERYONE) -> np.ndarray:
        return self._choices[..., agents].copy()

    def summed_bids_squared(self) -> int:
        return exact_dot(self._summed, self._summed)

    def valuations(self) -> np.ndarray:
        return self._q.copy()

    def spins(self) -> np.ndarray:
        return self._spins.astype(np.int8)
