"""The batch game in plain NumPy: the oracle of the compiled engines, and quickest when tiny."""

import numpy as np

from minority_game.games.engine import BatchEngine
from minority_game.games.market import Market


class ReferenceEngine(BatchEngine):
    """eq:batch in 64-bit integers: a = sum_j (omega_j + xi_j s_j), and N q_i -= 2 xi_i . a."""

    def __init__(self, market: Market) -> None:
        first, second = market.signs()
        self.market_size = market.agents, market.p
        self._xi = ((first - second) // 2).astype(np.int64)
        self._omega = ((first + second) // 2).sum(axis=0, dtype=np.int64)

    def restart(self, start: np.ndarray) -> None:
        self.time = 0
        self._q = start.copy()
        self._choices = np.zeros((2, 2, len(start)), np.int64)

    def advance(self, steps: int) -> np.ndarray:
        sums = np.empty((steps, 2), np.int64)
        for row in sums:
            self._spins = np.where(self._q >= 0, 1, -1)
            bids = self._omega + self._spins @ self._xi
            self._q -= 2 * (self._xi @ bids)
            self._choices[self.time % 2] += [self._spins > 0, self._spins < 0]
            row[:] = bids.sum(), bids @ bids
            self.time += 1
        return sums

    def choices(self) -> np.ndarray:
        return self._choices.copy()

    def valuations(self) -> np.ndarray:
        return self._q.copy()

    def spins(self) -> np.ndarray:
        return self._spins.astype(np.int8)
