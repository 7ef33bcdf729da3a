"""What every game offers to the observables."""

from abc import ABC, abstractmethod

import numpy as np


class Engine(ABC):
    """A game in play. A step is p rounds: at once in a batch game, in turn in an on-line one."""

    market_size: tuple[int, int]  # N and p
    time: int = 0

    @abstractmethod
    def advance(self, steps: int) -> np.ndarray:
        """Plays on. Row t holds the sums of a and a^2 over that step's p bids, as integers."""

    @abstractmethod
    def choices(self) -> np.ndarray:
        """How often each strategy has been chosen so far, as [parity of t, strategy, agent]."""

    def steps_by_parity(self) -> np.ndarray:
        """The even and the odd steps played so far, as a column."""
        return np.array([[(self.time + 1) // 2], [self.time // 2]])


class BatchEngine(Engine):
    """The paper's game, eq:batch, whose whole state is the vector N q."""

    @abstractmethod
    def restart(self, start: np.ndarray) -> None:
        """Begins again on the same market, at t = 0 and N q = start."""

    @abstractmethod
    def valuations(self) -> np.ndarray:
        """N q, as it decides the coming step."""

    @abstractmethod
    def spins(self) -> np.ndarray:
        """The s of the step just played."""
