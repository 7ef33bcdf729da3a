"""What every game offers to the observables."""

import copy
from abc import ABC, abstractmethod
from typing import Any, NamedTuple, Self

import numpy as np

EVERYONE = slice(None)


class Tape(NamedTuple):
    """Arrays with a row for each of some steps, or with none if they are not wanted."""

    steps: int
    bids: np.ndarray
    spins: np.ndarray
    leads: np.ndarray  # before the step
    wealth: np.ndarray  # after it

    @property
    def wants_only_bids(self) -> bool:
        return not (len(self.spins) or len(self.leads) or len(self.wealth))


def leads_in(valuations: np.ndarray, agents: int) -> np.ndarray:
    """With S > 2, the first strategy's score less that of its best rival. Else the valuations."""
    scores = valuations.reshape(-1, agents)
    return scores[0] - scores[1:].max(axis=0) if len(scores) > 1 else scores[0]


class Engine(ABC):
    """A game in play. A step is p rounds: at once in a batch game, in turn in an on-line one."""

    market_size: tuple[int, int]  # N and p
    time: int = 0
    counted_from: int = 0

    @abstractmethod
    def advance(self, steps: int) -> np.ndarray:
        """Plays on. Row t holds the sums of a and a^2 over that step's p bids."""

    @abstractmethod
    def attendance(self) -> np.ndarray:
        """The p bids a of the step just played."""

    @abstractmethod
    def count_anew(self) -> None:
        """Lets `choices` and `persistence` begin at the coming step."""

    @abstractmethod
    def choices(self, agents: slice = EVERYONE) -> np.ndarray:
        """How often each strategy has been chosen, as [parity of t, strategy, agent].

        The other models have one row in place of the strategies, with the sum of the spins.
        """

    @abstractmethod
    def persistence(self) -> float:
        """N H: the mean over mu of the squared time mean of a^mu."""

    @abstractmethod
    def valuations(self) -> np.ndarray:
        """As they decide the coming step, in the units of `start.Scale`."""

    @abstractmethod
    def spins(self) -> np.ndarray:
        """The s of the step just played, or of its first round. With S > 2, the strategy."""

    @abstractmethod
    def snapshot(self) -> dict[str, Any]:
        """All that the game's future depends on. Any engine of this game can resume from it."""

    @abstractmethod
    def resume(self, snapshot: dict[str, Any]) -> None:
        """Takes up a snapshot, or a start: a dictionary with only the valuations `q`."""

    def leads(self) -> np.ndarray:
        return leads_in(self.valuations(), self.market_size[0])

    def record(self, tape: Tape) -> np.ndarray:
        """`advance`, which also fills the tape. A kernel may do so from inside its loop."""
        sums = []
        for t in range(tape.steps):
            if len(tape.leads):
                tape.leads[t] = self.leads()
            sums.append(self.advance(1))
            if len(tape.bids):
                tape.bids[t] = self.attendance()
            if len(tape.spins):
                tape.spins[t] = self.spins()
            if len(tape.wealth):
                tape.wealth[t] = self.wealth()
        return np.concatenate(sums)

    def follow_wealth(self, wealth: Any) -> None:
        """On-line, lets each round from now on add the agents' gains to this wealth."""
        raise NotImplementedError

    def wealth(self) -> np.ndarray:
        raise NotImplementedError

    def leanings(self, agents: slice = EVERYONE) -> np.ndarray:
        """How often each agent has had q >= 0, where that decides who is frozen. Else empty."""
        return np.zeros(0)

    def steps_by_parity(self) -> np.ndarray:
        """The even and the odd steps counted, as a column."""
        now, then = self.time, self.counted_from
        return np.array([[(now + 1) // 2 - (then + 1) // 2], [now // 2 - then // 2]])


class BatchEngine(Engine):
    """The paper's game, eq:batch, whose whole state is the vector N q."""

    shared_bytes: int  # what `fork` does not copy

    @abstractmethod
    def restart(self, start: np.ndarray) -> None:
        """Begins again on the same market, at t = 0 and N q = start."""

    @abstractmethod
    def nudge(self, field: np.ndarray) -> None:
        """Adds N theta to N q, before the coming step."""

    @abstractmethod
    def summed_bids_squared(self) -> int:
        """|v|^2, where v^mu sums a^mu over the steps counted."""

    def persistence(self) -> float:
        steps = self.time - self.counted_from
        return self.summed_bids_squared() / (self.market_size[1] * steps**2)

    def snapshot(self) -> dict[str, Any]:
        return {"q": self.valuations()}

    def resume(self, snapshot: dict[str, Any]) -> None:
        self.restart(snapshot["q"])

    def fork(self, start: np.ndarray) -> Self:
        """Another game on this market. The two share all that a run does not change."""
        other = copy.copy(self)
        other.restart(start)
        return other


def exact_dot(left: np.ndarray, right: np.ndarray) -> int:
    """The dot product of integer vectors, however large it is."""
    fits = len(left) * int(np.abs(left).max()) * int(np.abs(right).max()) < 2**63
    return int(left @ right if fits else left.astype(object) @ right.astype(object))
