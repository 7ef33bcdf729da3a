"""This module plays the batch game in plain NumPy, which is the quickest way for a small game.

The compiled engines give its numbers, and are turned off if it is edited. To change the game at
their speed, write a variant (docs/extending.md).

A `Market` holds the strategies of N agents. A strategy bids +1 or -1 for each of the p values of
the information mu. In a batch step, each agent chooses one of its two, and plays it at every mu.
"""

import numpy as np

from minority_game.engines.base import EVERYONE, BatchEngine, exact_dot
from minority_game.engines.edits import note_numpy_engine
from minority_game.market import Market

note_numpy_engine(__file__)  # An edit to this file turns the compiled engines off.


def exact_float(agents: int, p: int) -> type:
    """Returns the smallest float type in which a game of this size has exact matrix products.

    BLAS multiplies no integers, but floats are exact while no sum can exceed their digits.
    """
    return np.float32 if agents * p < 2**24 else np.float64


class ReferenceEngine(BatchEngine):
    """Plays the batch game in integers: a = sum_j (omega_j + xi_j s_j), and N q_i -= 2 xi_i . a.

    omega_j and xi_j are half the sum and half the difference of agent j's two strategies. Its spin
    s_j is +1 if its valuation q_j >= 0, and -1 otherwise. The vector a holds the p total bids.
    """

    def __init__(self, market: Market) -> None:
        """Prepares xi and the sum of omega. `restart` must be called before the first step."""
        first, second = market.signs()  # Each has the shape (N, p).
        self.market_size = market.agents, market.p
        self._xi = ((first - second) >> 1).astype(exact_float(*self.market_size))
        self._omega = (first + second).sum(axis=0, dtype=np.int64) // 2
        self.shared_bytes = self._xi.nbytes  # Copies of this engine share that much memory.

    def restart(self, start: np.ndarray) -> None:
        """Begins again at t = 0. `start` holds each agent's N q, as integers."""
        self.time = 0
        self._q = start.copy()
        self.count_anew()

    def count_anew(self) -> None:
        """Resets the counts of the spins +1 on even and odd steps, and the sums of the bids."""
        self.counted_from = self.time
        self._ups = np.zeros((2, len(self._q)), np.int64)
        self._summed = np.zeros_like(self._omega)

    def advance(self, steps: int) -> np.ndarray:
        """Plays more steps. Returns a row for each, with the sums over mu of a and of a^2."""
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
        """Adds an external field, which is given in the units of N q, to the valuations."""
        self._q += field

    def attendance(self) -> np.ndarray:
        """Returns the p total bids of the step just played."""
        return self._bids

    def choices(self, agents: slice = EVERYONE) -> np.ndarray:
        """Returns how often these agents have chosen each strategy since `count_anew`.

        The axes are [parity of t, strategy, agent].
        """
        ups = self._ups[:, agents]
        return np.stack([ups, self.steps_by_parity() - ups], axis=1)

    def summed_bids_squared(self) -> int:
        """Returns |v|^2, where v is the sum of the vectors a since `count_anew`."""
        return exact_dot(self._summed, self._summed)

    def valuations(self) -> np.ndarray:
        """Returns each agent's N q, which decides the next step."""
        return self._q.copy()

    def spins(self) -> np.ndarray:
        """Returns each agent's spin in the step just played."""
        return self._spins.astype(np.int8)
