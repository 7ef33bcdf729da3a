"""An on-line game as a crowd of one group."""

from typing import Any

import numpy as np

from minority_game.engines.base import EVERYONE, Tape
from minority_game.engines.compiled.crowd import play
from minority_game.engines.crowd import NO_ROWS, NOTHING, Crowd, Rounds, Steps, needs_width
from minority_game.engines.general import BookedEngine
from minority_game.engines.hooks import Hooks
from minority_game.market import Market
from minority_game.parameters import Parameters

_ROUNDS_AT_ONCE = 2**14


def _signals(run: Parameters) -> np.ndarray:
    """The hooks' value at each attendance, so that they need no compiler."""
    if "signal" not in run.needs:
        return NOTHING
    signals = np.zeros(2 * run.agents + 1)
    signals[::2] = Hooks(run).signal(np.arange(-run.agents, run.agents + 1, 2))
    return signals


class OnlineEngine(BookedEngine):
    """With two strategies, q is half the first one's lead. With more, it holds all scores."""

    def __init__(self, market: Market, run: Parameters, is_wide: bool = False) -> None:
        super().__init__(run, np.int64)
        self._by_mu, signals = np.zeros((run.p, 2), np.int64), _signals(run)
        self._book = self._book._replace(summed=self._by_mu[:, 0], rounds=self._by_mu[:, 1])
        self._crowd = Crowd([market], run.p, signals, self._book.is_history, guests=0)
        if is_wide or needs_width(
            run.agents, np.abs(signals).max() if len(signals) else run.agents
        ):
            self._crowd.widen()

    def _play(self, sums: np.ndarray, bids: np.ndarray, *by_agent: np.ndarray) -> np.ndarray:
        p, clock = self._run.p, self._crowd.clock
        clock["time"], clock["mu"], size = self.time * p, self._book.mu[0], -(-_ROUNDS_AT_ONCE // p)
        for first in range(0, len(sums), size):
            part = slice(first, first + size)
            chances = self._news.random(len(sums[part]) * p)
            attendance = bids[part].reshape(-1) if len(bids) else np.empty(len(chances), np.int64)
            steps = Steps(sums[part], self._by_mu, *(rows[part] for rows in by_agent))
            play(self._crowd.state, Rounds(chances, attendance), steps)
            self._book.last[:] = attendance[-p:]
        self._book.mu[0], self.time = clock["mu"], self.time + len(sums)
        return sums

    def advance(self, steps: int) -> np.ndarray:
        return self._play(np.zeros((steps, 2), np.int64), NO_ROWS)

    def record(self, tape: Tape) -> np.ndarray:
        spins = tape.spins if len(tape.spins) else NO_ROWS
        sums = np.zeros((tape.steps, 2), np.int64)
        self._play(sums, tape.bids, spins, tape.leads, tape.wealth)
        if self._run.strategies == 2:
            spins[:] = 1 - 2 * spins
            tape.leads[:] >>= 1
        return sums

    def follow_wealth(self, wealth: Any) -> None:
        self._crowd.settle()
        self._crowd.state.far.wealth[: self._run.agents] = wealth

    def count_anew(self) -> None:
        super().count_anew()
        self._crowd.state.near.counts[:] = self._crowd.state.far.counts[:] = 0

    def choices(self, agents: slice = EVERYONE) -> np.ndarray:
        crowd = self._crowd
        near, far = (
            crowd.rows(0, x.counts)[..., agents] for x in (crowd.state.near, crowd.state.far)
        )
        counts = far + near
        counts[:, 0] = self.steps_by_parity() * self._run.p - counts.sum(axis=1)
        return counts

    def valuations(self) -> np.ndarray:
        scores = self._crowd.scores(0)
        return (scores[0] - scores[1]) // 2 if len(scores) == 2 else scores.ravel()

    def spins(self) -> np.ndarray:
        chosen = self._crowd.state.chosen[0, : self._run.agents].astype(np.int64)
        return 1 - 2 * chosen if self._run.strategies == 2 else chosen

    def resume(self, snapshot: dict[str, Any]) -> None:
        super().resume(snapshot)
        q = snapshot["q"].reshape(-1, self._run.agents)
        self._crowd.set_scores(0, EVERYONE, np.stack([0 * q[0], -2 * q[0]]) if len(q) == 1 else q)
