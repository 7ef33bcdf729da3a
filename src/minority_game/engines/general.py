"""This module holds the base classes and the NumPy engine for games with any variants.

There are N agents with S strategies each, and p values of the information mu. A step is p rounds: a
batch game plays every mu at once, and an on-line game one mu at a time. With S = 2, an agent's
valuation q is half the lead in score of its first strategy, and its spin is +1 or -1 for the one
that it plays. With S > 2, q and the spins have N items for each strategy in turn.

`run` holds the settings, and `market` the strategies. A variant is a setting that departs from the
paper's game. It acts by hooks: functions that change the choices, the signal by which strategies
are scored, or the gains. The valuations are scaled, and are floats here. They hold integers, and so
are exact, if all variants declare `exact`.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from minority_game.engines.base import EVERYONE, Engine, exact_dot
from minority_game.engines.edits import note_numpy_engine
from minority_game.engines.hooks import Hooks, spin_levels_and_rate
from minority_game.engines.start import ValuationScale
from minority_game.engines.ties import NO_TIE_KEY, choose_among_best, draw_tie_key
from minority_game.market import CHOICE_STREAM, INFORMATION_STREAM, Market, random_stream
from minority_game.parameters import Parameters
from minority_game.variants.base import Agents

note_numpy_engine(__file__)  # An edit to this file turns the compiled engines off.


class BidLog(NamedTuple):
    """Holds the current information mu, and the total bids of the rounds played so far.

    Attributes:
        mu: The information of the next on-line round. It is an array of one item, so that a kernel
            can change it.
        is_history: Whether mu holds the last winning sides, instead of being drawn at random.
        latest_bids: The p total bids of the latest step, in the order in which they were played.
        bid_sums_by_mu: For each mu, the sum of its total bids since `count_anew`.
        rounds_by_mu: For each mu, the number of its rounds since `count_anew`.
    """

    mu: np.ndarray
    is_history: bool
    latest_bids: np.ndarray
    bid_sums_by_mu: np.ndarray
    rounds_by_mu: np.ndarray


def log_round(log: BidLog, round_in_step: int, mu: int, bid: Any, uniform: float) -> None:
    """Adds one round's total bid to the log, and sets the next mu.

    `uniform` is a random number in [0, 1). A history drops its oldest bit and appends 1 if +1 was
    the minority, or a coin toss on a tie. Numba compiles this function too.
    """
    p = len(log.latest_bids)
    log.latest_bids[round_in_step] = bid
    log.bid_sums_by_mu[mu] += bid
    log.rounds_by_mu[mu] += 1
    if log.is_history:
        plus_wins = bid < 0 if bid else uniform < 0.5
        log.mu[0] = (2 * mu + int(plus_wins)) & (p - 1)
    else:
        log.mu[0] = int(uniform * p)


class BidLoggingEngine(Engine):
    """Serves as the base of the engines that draw mu and sum the total bids for each mu.

    `dtype` is the type in which the bids are logged.
    """

    def __init__(self, run: Parameters, dtype: type) -> None:
        self.market_size = run.agents, run.p
        self._run = run
        self._information_rng = random_stream(run.seed, run.agents, run.p, INFORMATION_STREAM)
        self._bid_log = BidLog(
            mu=np.array([int(self._information_rng.random() * run.p)]),
            is_history=run.information == "history",
            latest_bids=np.zeros(run.p, dtype),
            bid_sums_by_mu=np.zeros(run.p, dtype),
            rounds_by_mu=np.zeros(run.p, int),
        )
        self._has_integer_spins = not run.has_real_spins
        self._has_integer_valuations = ValuationScale(run).is_integer
        self._has_random_ties = run.ties == "random"
        self._tie_key = (
            draw_tie_key(run.seed, run.agents, run.p) if self._has_random_ties else NO_TIE_KEY
        )
        # These are the halves that `ValuationScale.start` may add, and `valuations` leaves out.
        self._start_halves: Any = 0

    def _as_result_type(self, values: np.ndarray) -> np.ndarray:
        """Returns a copy in int64, or in floats if this game's spins and bids are real numbers."""
        return values.astype(np.int64 if self._has_integer_spins else float)

    def count_anew(self) -> None:
        """Resets the sums of the bids, so that they begin with the next step."""
        self.counted_from = self.time
        self._bid_log.bid_sums_by_mu[:] = 0
        self._bid_log.rounds_by_mu[:] = 0

    def attendance(self) -> np.ndarray:
        """Returns the p total bids of the step just played."""
        return self._as_result_type(self._bid_log.latest_bids)

    def scaled_predictability(self) -> float:
        """Returns the mean over mu of the squared mean bid, without any mu that never came up."""
        bid_sums = self._as_result_type(self._bid_log.bid_sums_by_mu)
        rounds = self._bid_log.rounds_by_mu
        if self._has_integer_spins and rounds.min() == rounds.max():
            # One division of exact integers gives the same digits as the other engines.
            return exact_dot(bid_sums, bid_sums) / (len(rounds) * int(rounds[0]) ** 2)
        mean_bids = bid_sums[rounds > 0] / rounds[rounds > 0]
        return math.fsum(mean_bids * mean_bids) / len(mean_bids)

    def snapshot(self) -> dict[str, Any]:
        """Returns the valuations, the next mu, and as "news" the state of the generator of mu.

        Random ties depend on the number of the round, so with them it also returns the "step".
        """
        snapshot = {
            "q": self.valuations(),
            "mu": int(self._bid_log.mu[0]),
            "news": self._information_rng.bit_generator.state,
        }
        if self._has_random_ties:
            snapshot |= {"q": snapshot["q"] + self._start_halves, "step": self.time}
        return snapshot

    def resume(self, snapshot: dict[str, Any]) -> None:
        """Restores mu, its generator and the step, if they are given. A subclass restores q."""
        if self._has_random_ties:
            self.time = self.counted_from = snapshot.get("step", 0)
            self._start_halves = snapshot["q"] % 1 if self._has_integer_valuations else 0
        if "news" in snapshot:
            self._bid_log.mu[0] = snapshot["mu"]
            self._information_rng.bit_generator.state = snapshot["news"]


class AgentStatistics(NamedTuple):
    """Holds what an engine accumulates for each agent while it plays.

    Attributes:
        spin_sums: The sums of `Agents.spins` since `count_anew`, in one row for the even steps and
            one for the odd steps.
        nonnegative_q_counts: How often each agent has had q >= 0 when it chose. It is empty unless
            a variant defines the frozen agents by the sign of q.
        wealth_gained: Each agent's gains since `track_wealth`. It is empty before that call.
        first_round_spins: `Agents.spins` in the first round of the latest step.
    """

    spin_sums: np.ndarray
    nonnegative_q_counts: np.ndarray
    wealth_gained: np.ndarray
    first_round_spins: np.ndarray


class VariantEngine(BidLoggingEngine):
    """Holds the agents of a game with any variants, and lets them choose and learn by the hooks.

    A subclass computes the total bids, and their products with the strategies.
    """

    def __init__(self, run: Parameters) -> None:
        """Sets up the agents with q = 0, and empty statistics.

        In `Agents`, which the hooks see, `own` is what an agent's own bid takes from its gain per
        unit of spin, and `unit` the scaled q that stands for 1. `rounds` is what a fee of 1 in each
        round takes from a gain, and `steps` is the time between two updates.
        """
        super().__init__(run, dtype=float)
        scale = ValuationScale(run)
        self._is_online = run.is_online
        self._hooks = Hooks(run)
        # `batch_rate` is the model's factor in a batch update, which is 2 in the minority game.
        spin_levels, batch_rate = spin_levels_and_rate(run)
        self._spin_levels = np.array(spin_levels)  # These are the spins of the choices 0 and 1.
        self._learning_rate = float(scale.denominator * (1 if self._is_online else batch_rate))
        valuation_count = run.agents if run.strategies == 2 else run.agents * run.strategies
        rounds_per_update = 1 if self._is_online else run.p
        self._agents = Agents(
            n=run.agents,
            q=np.zeros(valuation_count),
            spins=np.zeros(valuation_count),
            own=np.zeros(valuation_count),
            unit=scale.unit,
            rounds=float(scale.denominator * rounds_per_update),
            steps=rounds_per_update / run.p,
        )
        counts_signs_of_q = any(variant.frozen_by_valuation for variant in run.variants)
        self._agent_statistics = AgentStatistics(
            spin_sums=np.zeros((2, valuation_count)),
            nonnegative_q_counts=np.zeros(run.agents if counts_signs_of_q else 0),
            wealth_gained=np.zeros(0),
            first_round_spins=np.zeros(valuation_count),
        )
        self._choice_rng = random_stream(run.seed, run.agents, run.p, CHOICE_STREAM)

    def _chosen_strategies(self, round_in_step: int) -> np.ndarray:
        """Returns the index of the strategy that each agent plays in this round of the step."""
        agents, best = self._agents, None
        if self._has_random_ties:
            rows = agents.q.reshape(-1, agents.n)
            scores = np.concatenate([rows, -rows]) if len(rows) == 1 else rows
            round_number = self.time * self._run.p + round_in_step
            best = choose_among_best(scores, self._tie_key, round_number).astype(np.int8)
        return self._hooks.choose(agents, self._choice_rng, best)

    def _choose(self, parity: int, round_in_step: int = 0) -> None:
        """Sets each agent's spin, and adds it to the sums for the steps of this parity."""
        agents, statistics = self._agents, self._agent_statistics
        if not len(self._spin_levels):  # The spin is q itself.
            agents.spins[:] = agents.q / agents.unit
        elif len(agents.q) == agents.n:  # The choice is 0 or 1.
            up, down = self._spin_levels
            agents.spins[:] = up + (down - up) * self._chosen_strategies(round_in_step)
        else:  # The chosen strategy gets the spin 1, and the others get 0.
            choice = self._chosen_strategies(round_in_step)
            agents.spins[:] = (choice == np.arange(self._run.strategies)[:, None]).ravel()
        statistics.spin_sums[parity] += agents.spins
        counts = statistics.nonnegative_q_counts
        counts[:] += agents.q[: len(counts)] >= 0

    def _learn(self, products: np.ndarray) -> None:
        """Updates the valuations.

        For each valuation, `products` holds its strategy entries times the signals, summed over
        the rounds since the last update. The signal is the total bid, unless a hook changes it.
        """
        gain = -self._learning_rate * products
        self._agents.q[:] += self._hooks.learn(self._agents, gain, self._has_integer_valuations)

    def count_anew(self) -> None:
        """Resets the sums of the bids and of the spins, and the counts of q >= 0."""
        super().count_anew()
        self._agent_statistics.spin_sums[:] = 0
        self._agent_statistics.nonnegative_q_counts[:] = 0

    def choices(self, agents: slice = EVERYONE) -> np.ndarray:
        """Returns the choices counted since `count_anew`, as [parity of t, strategy, agent].

        If agents do not choose between strategies, the middle axis has length 1 and holds the
        summed spins. That is so in the grand canonical model, where they trade or stay out, and
        in the spherical one, where a spin is a real number.
        """
        agent_count, p = self.market_size
        spin_sums = self._agent_statistics.spin_sums.reshape(2, -1, agent_count)[..., agents]
        if self._run.model != "minority":
            return spin_sums.copy()
        if self._run.strategies > 2:
            return spin_sums.astype(np.int64)
        # A sum of spins +1 and -1 is the number of ups minus the number of downs.
        # `steps_by_parity` counts the even and the odd steps, as a column of shape (2, 1).
        choices_made = self.steps_by_parity() * (p if self._is_online else 1)
        ups = (choices_made + spin_sums[:, 0].astype(np.int64)) // 2
        return np.stack([ups, choices_made - ups], axis=1)

    def nonnegative_q_counts(self, agents: slice = EVERYONE) -> np.ndarray:
        """Returns the counts of this name in `AgentStatistics`, for a slice of the agents."""
        return self._agent_statistics.nonnegative_q_counts[agents].copy()

    def valuations(self) -> np.ndarray:
        """Returns a copy of the scaled valuations, as integers if they are exact."""
        q = self._agents.q
        return np.floor(q).astype(np.int64) if self._has_integer_valuations else q.copy()

    def spins(self) -> np.ndarray:
        """Returns the spins of the latest step's first round, or with S > 2 the chosen indices."""
        spins = self._agent_statistics.first_round_spins.reshape(-1, self._agents.n)
        return self._as_result_type(spins[0]) if len(spins) == 1 else spins.argmax(axis=0)

    def snapshot(self) -> dict[str, Any]:
        """Adds the state of the generator of the agents' random choices, as "dice"."""
        return {**super().snapshot(), "dice": self._choice_rng.bit_generator.state}

    def resume(self, snapshot: dict[str, Any]) -> None:
        """Restores what `snapshot` returned. For a new game, only the item "q" is given."""
        super().resume(snapshot)
        self._agents.q[:] = snapshot["q"]
        if "dice" in snapshot:
            self._choice_rng.bit_generator.state = snapshot["dice"]


class DenseStrategyEngine(VariantEngine):
    """Stores the strategies as a matrix of bytes, with a row for each mu.

    The total bid is `_fixed_bids[mu] + _entries[mu] @ spins`. With two strategies, the entries are
    xi, which is half their difference. Half their sum, omega, is bid whatever the agent chooses,
    and so is part of the fixed bids. With more strategies, the entries are the strategies.
    """

    def __init__(self, market: Market, run: Parameters) -> None:
        super().__init__(run)
        self._market = market
        signs = market.signs()  # These are +1 and -1, as [strategy, agent, mu].
        # The background is the total bid, at each mu, of further traders who never choose.
        self._fixed_bids = np.zeros(run.p) + (0 if market.background is None else market.background)
        self._omega = np.zeros((run.p, 0), np.int8)  # Only the wealth needs each agent's omega.
        if run.strategies == 2:
            self._fixed_bids += signs.sum(axis=(0, 1), dtype=np.int64) // 2
            # The first strategy becomes xi in place, which saves memory.
            signs[0] -= signs[1]
            signs[0] //= 2
            signs = signs[:1]
            self._agents.own[:] = self._learning_rate * np.abs(signs[0]).sum(axis=1)
        self._entries = np.ascontiguousarray(signs.reshape(-1, run.p).T)

    def track_wealth(self, wealth: Any) -> None:
        """Starts to sum the agents' gains on-line, from one initial wealth or one for each."""
        signs = self._market.signs()
        # With S > 2 the entries hold an agent's whole bid, so omega is 0.
        omega = (signs[0] + signs[1]) // 2 * np.int8(self._run.strategies == 2)
        self._omega = np.ascontiguousarray(omega.T)
        no_gains = np.zeros(self._agents.n)
        self._agent_statistics = self._agent_statistics._replace(wealth_gained=no_gains)
        self._initial_wealth = wealth

    def wealth(self) -> np.ndarray:
        """Returns each agent's wealth. `track_wealth` must have been called."""
        return self._initial_wealth + self._as_result_type(self._agent_statistics.wealth_gained)


class NumpyEngine(DenseStrategyEngine):
    """Plays any game in plain NumPy, which is the quickest way for a tiny one.

    The compiled engines of the variants are compared with this one.
    """

    def __init__(self, market: Market, run: Parameters) -> None:
        super().__init__(market, run)
        self._entries = self._entries.astype(float)

    def _play_online_round(self, round_in_step: int) -> None:
        """Plays the current mu with the spins already chosen, updates q, and sets the next mu."""
        agents, wealth_gained = self._agents, self._agent_statistics.wealth_gained
        mu = int(self._bid_log.mu[0])
        entries = self._entries[mu]
        total_bid = self._fixed_bids[mu] + entries @ agents.spins
        if len(wealth_gained):
            chosen_bids = (entries * agents.spins).reshape(-1, agents.n).sum(axis=0)
            wealth_gained[:] -= total_bid * (self._omega[mu] + chosen_bids)
        agents.own[:] = self._learning_rate * entries * entries
        self._learn(entries * self._hooks.signal(np.array([total_bid])))
        log_round(self._bid_log, round_in_step, mu, total_bid, self._information_rng.random())

    def _play_batch_step(self) -> None:
        """Plays all p values of mu with the spins already chosen, and then updates q once."""
        total_bids = self._fixed_bids + self._entries @ self._agents.spins
        self._bid_log.latest_bids[:] = total_bids
        self._bid_log.bid_sums_by_mu[:] += total_bids
        self._bid_log.rounds_by_mu[:] += 1
        self._learn(self._hooks.signal(total_bids) @ self._entries)

    def advance(self, steps: int) -> np.ndarray:
        """Plays more steps. Returns each one's sums of the p total bids and of their squares."""
        bid_sums = np.empty((steps, 2))
        bids = self._bid_log.latest_bids  # Each step overwrites this array.
        for row in bid_sums:
            for round_in_step in range(len(bids) if self._is_online else 1):
                self._choose(self.time % 2, round_in_step)
                if round_in_step == 0:
                    self._agent_statistics.first_round_spins[:] = self._agents.spins
                if self._is_online:
                    self._play_online_round(round_in_step)
                else:
                    self._play_batch_step()
            row[:] = bids.sum(), bids @ bids
            self.time += 1
        return self._as_result_type(bid_sums)
