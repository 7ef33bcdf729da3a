"""Plays an on-line game with the compiled kernel `play`, which serves any number of groups.

There are N agents with S strategies each. On-line, they choose anew in each round, which has one of
the p values of the information mu. A step is p rounds. The attendance is a round's total bid, and
the *signal* is the function of it by which strategies are scored. A `Crowd` holds the arrays of
groups of agents, and here has only group 0. It keeps each sum in two parts, as `recent + totals`,
and `flush` moves the first into the second. `run` holds the settings, and `market` the strategies.
"""

from typing import Any

import numpy as np

from minority_game.engines.base import EVERYONE, StepRecords
from minority_game.engines.compiled.crowd import play
from minority_game.engines.crowd import (
    NO_ITEMS,
    NO_ROWS,
    Crowd,
    GameRecords,
    Rounds,
    needs_32_bits,
)
from minority_game.engines.general import BidLoggingEngine
from minority_game.engines.hooks import Hooks
from minority_game.market import Market
from minority_game.parameters import Parameters

_ROUNDS_PER_CALL = 2**14


def _signal_table(run: Parameters) -> np.ndarray:
    """Returns the signal at each attendance from -N to N, or no items if it is the attendance.

    A setting changes the signal by a Python function, its `signal` hook. The kernel looks the
    values up, so the hooks need no compiler. Only attendances with the parity of N can occur.
    """
    if "signal" not in run.needs:
        return NO_ITEMS
    table = np.zeros(2 * run.agents + 1)
    table[::2] = Hooks(run).signal(np.arange(-run.agents, run.agents + 1, 2))
    return table


class OnlineEngine(BidLoggingEngine):
    """Plays the on-line games that have no hook, or only a `signal` hook that returns integers.

    With two strategies, a valuation is half the first one's lead. With more, it is a score. The
    base class provides `_bid_log`, with the next mu and the bids, and the generator of mu.
    """

    def __init__(self, market: Market, run: Parameters, is_wide: bool = False) -> None:
        """Sets up the crowd. `is_wide` asks for 32-bit sums even where 16 bits would do."""
        super().__init__(run, dtype=np.int64)
        self._by_mu = np.zeros((run.p, 2), np.int64)
        self._bid_log = self._bid_log._replace(
            bid_sums_by_mu=self._by_mu[:, 0], rounds_by_mu=self._by_mu[:, 1]
        )
        signals = _signal_table(run)
        tie_key = self._tie_key if self._has_random_ties else None
        self._crowd = Crowd(
            [market], run.p, signals, self._bid_log.is_history, other_agents=0, tie_key=tie_key
        )
        # With S > 2, this is what `resume` has added to each agent's first score.
        self._added_to_leads: Any = 0
        largest_signal = np.abs(signals).max() if len(signals) else run.agents
        if is_wide or needs_32_bits(run.agents, largest_signal):
            self._crowd.widen()

    def _play(self, sums: np.ndarray, bids: np.ndarray, *by_agent: np.ndarray) -> np.ndarray:
        """Plays one step for each row of `sums`, and returns it with the sums of a and a^2.

        Here a is a round's attendance, which `bids` receives as [step, round] if it has rows.
        `by_agent` is empty, or has three arrays [step, agent]. They receive the index of the chosen
        strategy, the first strategy's lead in score over its best rival, and the wealth.
        """
        p, clock = self._run.p, self._crowd.clock
        clock["time"], clock["mu"] = self.time * p, self._bid_log.mu[0]
        steps_per_call = -(-_ROUNDS_PER_CALL // p)
        for first in range(0, len(sums), steps_per_call):
            steps = slice(first, first + steps_per_call)
            # Each round has a random number, which draws the next mu or breaks a tie of the sides.
            uniforms = self._information_rng.random(len(sums[steps]) * p)
            attendance = bids[steps].reshape(-1) if len(bids) else np.empty(len(uniforms), np.int64)
            records = GameRecords(sums[steps], self._by_mu, *(rows[steps] for rows in by_agent))
            play(self._crowd.arrays, Rounds(uniforms, attendance), records)
            self._bid_log.latest_bids[:] = attendance[-p:]
        self._bid_log.mu[0] = clock["mu"]
        self.time += len(sums)
        return sums

    def advance(self, steps: int) -> np.ndarray:
        """Plays more steps. Returns each one's sums of the attendance and of its square."""
        return self._play(np.zeros((steps, 2), np.int64), bids=NO_ROWS)

    def record(self, records: StepRecords) -> np.ndarray:
        """Plays `records.steps` steps like `advance`, and fills a row of its arrays for each.

        These take the attendances, the choices as in `spins`, the first strategy's leads (halved if
        S = 2) and the wealth. An array without rows is skipped.
        """
        spins = records.spins if len(records.spins) else NO_ROWS
        sums = np.zeros((records.steps, 2), np.int64)
        self._play(sums, records.bids, spins, records.leads, records.wealth)
        if self._run.strategies == 2:  # The kernel gives strategy numbers and whole leads.
            spins[:] = 1 - 2 * spins
            records.leads[:] >>= 1
        elif len(records.leads):
            records.leads[:] -= self._added_to_leads
        return sums

    def track_wealth(self, wealth: Any) -> None:
        """Sets the wealth to which further gains are added: one number, or one for each agent.

        An agent's gain in a round is minus its bid times the attendance.
        """
        self._crowd.flush()
        self._crowd.arrays.totals.wealth[: self._run.agents] = wealth

    def count_anew(self) -> None:
        """Resets the sums of the bids and the counts of the choices."""
        super().count_anew()
        self._crowd.arrays.recent.counts[:] = self._crowd.arrays.totals.counts[:] = 0

    def choices(self, agents: slice = EVERYONE) -> np.ndarray:
        """Returns the choices counted since `count_anew`, as [parity of step, strategy, agent]."""
        crowd = self._crowd
        recent = crowd.rows(0, crowd.arrays.recent.counts)[..., agents]
        counts = crowd.rows(0, crowd.arrays.totals.counts)[..., agents] + recent
        # The kernel does not count the first strategy, which has all other rounds.
        counts[:, 0] = self.steps_by_parity() * self._run.p - counts.sum(axis=1)
        return counts

    def valuations(self) -> np.ndarray:
        """Returns N valuations, or with S > 2 the N scores of each strategy in turn."""
        scores = self._crowd.scores(0)
        scores[0] -= self._added_to_leads
        return (scores[0] - scores[1]) // 2 if len(scores) == 2 else scores.ravel()

    def spins(self) -> np.ndarray:
        """Returns the choices in the latest step's first round: +1 or -1, or an index if S > 2."""
        chosen = self._crowd.arrays.chosen[0, : self._run.agents].astype(np.int64)
        return 1 - 2 * chosen if self._run.strategies == 2 else chosen

    def resume(self, snapshot: dict[str, Any]) -> None:
        """Restores a saved state, whose item "q" is an array like that of `valuations`.

        A half in q marks a lead that makes no tie. Leads in score move in even steps, so the crowd
        gets the odd number that lies between the same two even ones.
        """
        super().resume(snapshot)
        q = snapshot["q"].reshape(-1, self._run.agents)
        whole_q, has_half = (q // 1).astype(np.int64), q[0] % 1 > 0
        if len(q) == 1:  # The second score lies 2 q below the first.
            scores = np.stack([0 * whole_q[0], -2 * whole_q[0] - has_half])
        else:
            self._added_to_leads = has_half & ((whole_q[0] - whole_q[1]) % 2 == 0)
            scores = whole_q
            scores[0] += self._added_to_leads
        self._crowd.set_scores(0, EVERYONE, scores)
