"""Plays an on-line game with the compiled kernel of arenas, as a crowd of one group."""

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
    """Returns the value of the run's `signal` hooks at each attendance from -N to N.

    The kernel looks these up, so the hooks need no compiler. Without any, the table is empty.
    """
    if "signal" not in run.needs:
        return NO_ITEMS
    table = np.zeros(2 * run.agents + 1)
    table[::2] = Hooks(run).signal(np.arange(-run.agents, run.agents + 1, 2))
    return table


class OnlineEngine(BidLoggingEngine):
    """Plays the on-line games whose only hooks are whole signals.

    With two strategies, a valuation is half the first one's lead. With more, it is a score.
    """

    def __init__(self, market: Market, run: Parameters, is_wide: bool = False) -> None:
        """Sets up the crowd. `is_wide` asks for 32-bit sums even where 16 bits would do."""
        super().__init__(run, np.int64)
        self._by_mu = np.zeros((run.p, 2), np.int64)
        self._bid_log = self._bid_log._replace(
            bid_sums_by_mu=self._by_mu[:, 0], rounds_by_mu=self._by_mu[:, 1]
        )
        signals = _signal_table(run)
        self._crowd = Crowd([market], run.p, signals, self._bid_log.is_history, other_agents=0)
        largest_signal = np.abs(signals).max() if len(signals) else run.agents
        if is_wide or needs_32_bits(run.agents, largest_signal):
            self._crowd.widen()

    def _play(self, sums: np.ndarray, bids: np.ndarray, *by_agent: np.ndarray) -> np.ndarray:
        """Plays one step for each row of `sums`, and returns it with the sums of a and a^2.

        Here a is a round's attendance, which `bids` receives if it has rows. `by_agent` are the
        arrays that receive the spins, the leads and the wealth.
        """
        p, clock = self._run.p, self._crowd.clock
        clock["time"], clock["mu"] = self.time * p, self._bid_log.mu[0]
        steps_per_call = -(-_ROUNDS_PER_CALL // p)
        for first in range(0, len(sums), steps_per_call):
            steps = slice(first, first + steps_per_call)
            uniforms = self._information_rng.random(len(sums[steps]) * p)
            attendance = bids[steps].reshape(-1) if len(bids) else np.empty(len(uniforms), np.int64)
            records = GameRecords(sums[steps], self._by_mu, *(rows[steps] for rows in by_agent))
            play(self._crowd.arrays, Rounds(uniforms, attendance), records)
            self._bid_log.latest_bids[:] = attendance[-p:]
        self._bid_log.mu[0] = clock["mu"]
        self.time += len(sums)
        return sums

    def advance(self, steps: int) -> np.ndarray:
        return self._play(np.zeros((steps, 2), np.int64), NO_ROWS)

    def record(self, tape: StepRecords) -> np.ndarray:
        spins = tape.spins if len(tape.spins) else NO_ROWS
        sums = np.zeros((tape.steps, 2), np.int64)
        self._play(sums, tape.bids, spins, tape.leads, tape.wealth)
        if self._run.strategies == 2:  # The kernel gives strategy numbers and whole leads.
            spins[:] = 1 - 2 * spins
            tape.leads[:] >>= 1
        return sums

    def track_wealth(self, wealth: Any) -> None:
        self._crowd.flush()
        self._crowd.arrays.totals.wealth[: self._run.agents] = wealth

    def count_anew(self) -> None:
        super().count_anew()
        self._crowd.arrays.recent.counts[:] = self._crowd.arrays.totals.counts[:] = 0

    def choices(self, agents: slice = EVERYONE) -> np.ndarray:
        crowd = self._crowd
        recent = crowd.rows(0, crowd.arrays.recent.counts)[..., agents]
        counts = crowd.rows(0, crowd.arrays.totals.counts)[..., agents] + recent
        # The kernel does not count the first strategy, which has all other rounds.
        counts[:, 0] = self.steps_by_parity() * self._run.p - counts.sum(axis=1)
        return counts

    def valuations(self) -> np.ndarray:
        scores = self._crowd.scores(0)
        return (scores[0] - scores[1]) // 2 if len(scores) == 2 else scores.ravel()

    def spins(self) -> np.ndarray:
        chosen = self._crowd.arrays.chosen[0, : self._run.agents].astype(np.int64)
        return 1 - 2 * chosen if self._run.strategies == 2 else chosen

    def resume(self, snapshot: dict[str, Any]) -> None:
        super().resume(snapshot)
        q = snapshot["q"].reshape(-1, self._run.agents)
        # With two strategies there is one row of q, and the second score lies 2 q below the first.
        scores = np.stack([0 * q[0], -2 * q[0]]) if len(q) == 1 else q
        self._crowd.set_scores(0, EVERYONE, scores)
