"""This module defines the interface through which every engine is played and measured.

There are N agents with S strategies each, and p values of the information mu. The attendance a is
the total bid of all agents in one round. An agent's spin s is +1 or -1 for its first or second
strategy, and its valuation q is half the lead in score of its first. Engines hold q scaled by a
constant, such as N. A market is one draw of all strategies, and a variant is a setting that departs
from the paper's game, which is the batch game with S = 2. An agent's wealth gains minus its bid
times the attendance in each round.
"""

import copy
from abc import ABC, abstractmethod
from typing import Any, NamedTuple, Self

import numpy as np

from minority_game.engines.edits import note_numpy_engine

note_numpy_engine(__file__)  # An edit to this file turns the compiled engines off.

# This slice selects all agents.
EVERYONE = slice(None)


class StepRecords(NamedTuple):
    """Holds the arrays that `Engine.record` fills, with one row for each step.

    An array without rows is not wanted, and is skipped.

    Attributes:
        steps: The number of steps to play.
        bids: The p total bids of each step.
        spins: Each agent's spin, as `Engine.spins` returns it.
        leads: Each agent's lead before the step, as `Engine.leads` returns it.
        wealth: Each agent's wealth after the step.
    """

    steps: int
    bids: np.ndarray
    spins: np.ndarray
    leads: np.ndarray
    wealth: np.ndarray

    @property
    def wants_only_bids(self) -> bool:
        """Returns whether no spins, leads or wealth are wanted."""
        return not (len(self.spins) or len(self.leads) or len(self.wealth))


def first_strategy_leads(valuations: np.ndarray, agents: int) -> np.ndarray:
    """Returns how far each agent's first strategy is ahead of its best other one.

    With S > 2 strategies, `valuations` holds S blocks of N scores. With two, it already holds one
    number for each agent, which is returned as it is.
    """
    scores = valuations.reshape(-1, agents)
    return scores[0] - scores[1:].max(axis=0) if len(scores) > 1 else scores[0]


class Engine(ABC):
    """Plays one game, and counts what the observables need.

    A step is p rounds. A batch game plays them at once, and an on-line game one after the other.

    Attributes:
        market_size: N and p.
        time: The number of steps that this engine has played. With random ties, it also counts
            those before the snapshot that it resumed.
        counted_from: The time of the last call of `count_anew`.
    """

    market_size: tuple[int, int]
    time: int = 0
    counted_from: int = 0

    @abstractmethod
    def advance(self, steps: int) -> np.ndarray:
        """Plays more steps. Returns a row for each, with the sums of its p bids a and of a^2."""

    @abstractmethod
    def attendance(self) -> np.ndarray:
        """Returns the p total bids of the step just played."""

    @abstractmethod
    def count_anew(self) -> None:
        """Resets the counts of choices and the sums of bids, to begin with the next step."""

    @abstractmethod
    def choices(self, agents: slice = EVERYONE) -> np.ndarray:
        """Returns how often each strategy has been chosen, as [parity of t, strategy, agent].

        It counts since `count_anew`, for the selected agents. The middle axis has only one item,
        the sum of the spins, in two games: the grand canonical one, whose agents trade (spin 1) or
        stay out (spin 0), and the spherical one, whose spin is q itself.
        """

    @abstractmethod
    def scaled_predictability(self) -> float:
        """Returns the mean over mu of the squared time average of the total bid at that mu.

        This is N times the predictability H, over the steps since `count_anew`.
        """

    @abstractmethod
    def valuations(self) -> np.ndarray:
        """Returns the scaled valuations that decide the next step."""

    @abstractmethod
    def spins(self) -> np.ndarray:
        """Returns the spins of the step just played, or on-line those of its first round.

        With S > 2, it returns the index of each agent's strategy.
        """

    @abstractmethod
    def snapshot(self) -> dict[str, Any]:
        """Returns all that the game's future depends on. Any engine of this game can resume it."""

    @abstractmethod
    def resume(self, snapshot: dict[str, Any]) -> None:
        """Restores a snapshot. For a new game, it holds only the scaled valuations, under "q"."""

    def leads(self) -> np.ndarray:
        """Returns how far each agent's first strategy is ahead, in the units of `valuations`."""
        return first_strategy_leads(self.valuations(), self.market_size[0])

    def record(self, records: StepRecords) -> np.ndarray:
        """Plays like `advance`, and also fills the arrays of `records`.

        A compiled engine may override this, to fill them from inside its loop.
        """
        bid_sums = []
        for t in range(records.steps):
            if len(records.leads):
                records.leads[t] = self.leads()
            bid_sums.append(self.advance(1))
            if len(records.bids):
                records.bids[t] = self.attendance()
            if len(records.spins):
                records.spins[t] = self.spins()
            if len(records.wealth):
                records.wealth[t] = self.wealth()
        return np.concatenate(bid_sums)

    def track_wealth(self, wealth: Any) -> None:
        """Makes an on-line engine add the agents' gains in each further round to this wealth.

        `wealth` is one number for all agents, or an array with one for each.
        """
        raise NotImplementedError

    def wealth(self) -> np.ndarray:
        """Returns each agent's wealth. `track_wealth` must have been called."""
        raise NotImplementedError

    def nonnegative_q_counts(self, agents: slice = EVERYONE) -> np.ndarray:
        """Returns how often each agent has had q >= 0 when it chose.

        An agent counts as frozen if it never switches strategy. Some variants ask instead that its
        q keeps its sign, and only with those is the array not empty.
        """
        return np.zeros(0)

    def steps_by_parity(self) -> np.ndarray:
        """Returns the numbers of steps with even and odd t since `count_anew`, in shape (2, 1)."""
        even_steps = (self.time + 1) // 2 - (self.counted_from + 1) // 2
        odd_steps = self.time // 2 - self.counted_from // 2
        return np.array([[even_steps], [odd_steps]])


class BatchEngine(Engine):
    """Plays the paper's batch game (eq:batch), whose whole state is the integer vector N q.

    Attributes:
        shared_bytes: The size of the arrays that `fork` shares instead of copying them.
    """

    shared_bytes: int

    @abstractmethod
    def restart(self, start: np.ndarray) -> None:
        """Begins again on the same market, at t = 0 and N q = start."""

    @abstractmethod
    def nudge(self, field: np.ndarray) -> None:
        """Applies an external field theta before the next step: adds `field` = N theta to N q."""

    @abstractmethod
    def summed_bids_squared(self) -> int:
        """Returns |v|^2, where v^mu is the sum of the total bids at mu since `count_anew`."""

    def scaled_predictability(self) -> float:
        """Returns the mean over mu of the squared time average of the total bid at that mu."""
        steps = self.time - self.counted_from
        p = self.market_size[1]
        return self.summed_bids_squared() / (p * steps**2)

    def snapshot(self) -> dict[str, Any]:
        return {"q": self.valuations()}

    def resume(self, snapshot: dict[str, Any]) -> None:
        self.restart(snapshot["q"])

    def fork(self, start: np.ndarray) -> Self:
        """Returns a second engine on this market, at t = 0 and N q = start.

        The two share all arrays that playing does not change.
        """
        forked = copy.copy(self)
        forked.restart(start)
        return forked


def exact_dot(left: np.ndarray, right: np.ndarray) -> int:
    """Returns the dot product of two integer vectors, even if it overflows 64 bits."""
    fits_int64 = len(left) * int(np.abs(left).max()) * int(np.abs(right).max()) < 2**63
    return int(left @ right if fits_int64 else left.astype(object) @ right.astype(object))
