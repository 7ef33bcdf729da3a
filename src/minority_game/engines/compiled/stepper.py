"""What the two compiled methods of the batch game share: the record of flips, and threads.

Both keep one copy of their state for even and one for odd t, and update it by the agents whose
spin differs from two steps ago. Frozen and oscillating agents then cost nothing.
"""

import os
from abc import abstractmethod
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np

from minority_game.engines.base import EVERYONE, BatchEngine
from minority_game.machine.jit import helper, template

_BEGIN, _WORK, _FINISH = 1, 2, 4


class Ledger(NamedTuple):
    """Indexed [parity of t, agent]. Steps with s = -1 so far: credit + down * steps played.

    A credit is at most half the steps, so it fits in 32 bits.
    """

    down: np.ndarray
    credit: np.ndarray


@helper
def book_flip(ledger: Ledger, t: int, i: int) -> bool:
    """Turns agent i over at step t. Returns whether its spin is now -1."""
    parity = t & 1
    down = not ledger.down[parity, i]
    ledger.down[parity, i] = down
    ledger.credit[parity, i] += -(t >> 1) if down else t >> 1
    return down


@helper
def share(count: int, part: int, parts: int) -> tuple[int, int]:
    """The range of `count` items that one of `parts` threads takes."""
    return count * part // parts, count * (part + 1) // parts


@template
def play(begin: Any, work: Any, finish: Any, state: Any, sums: Any, order: Any) -> bool:
    """Does these stages of each step. Returns whether the last `work` is worth sharing."""
    (start, stages, part, parts), is_large = order, False
    for step in range(len(sums)):
        if stages & _BEGIN:
            is_large = begin(state, start + step)
        if stages & _WORK:
            work(state, start + step, part, parts)
        if stages & _FINISH:
            finish(state, start + step, sums[step])
    return is_large


class Team:
    """Runs a kernel in several threads. The kernel's last two arguments are part and parts."""

    def __init__(self, size: int) -> None:
        self.size = size
        self._pools: dict[int, ThreadPoolExecutor] = {}  # by process: a fork copies no threads

    def run(self, function: Callable[..., Any], *arguments: Any) -> list[Any]:
        if (pool := self._pools.get(os.getpid())) is None:
            pool = self._pools[os.getpid()] = ThreadPoolExecutor(max(1, self.size - 1))
        others = [pool.submit(function, *arguments, k, self.size) for k in range(1, self.size)]
        return [function(*arguments, 0, self.size), *(other.result() for other in others)]


class Stepper(BatchEngine):
    """A step is `begin`, then `work` in each thread, then `finish`.

    One kernel, `run`, holds all three. Numba compiles a callee again in each of its callers.
    """

    run: Any
    team: Team
    state: Any

    @abstractmethod
    def initial_state(self, start: np.ndarray, ledger: Ledger) -> Any:
        """The state before step 0, as if s(-2) and s(-1) had been s(0)."""

    def restart(self, start: np.ndarray) -> None:
        self.time = self.counted_from = 0
        self.state = None  # frees the last run's arrays first
        self._ledger = Ledger(np.tile(start < 0, (2, 1)), np.zeros((2, len(start)), np.int32))
        self.state = self.initial_state(start, self._ledger)

    def advance(self, steps: int) -> np.ndarray:
        sums = np.empty((steps, 2), np.int64)
        run, state = type(self).run, self.state
        if self.team.size == 1:
            run(state, sums, self.time, _BEGIN | _WORK | _FINISH, 0, 1)
        else:
            for t, row in enumerate(sums[:, None], self.time):
                if is_large := run(state, row, t, _BEGIN, 0, 1):
                    self.team.run(run, state, row, t, _WORK)
                run(state, row, t, _FINISH if is_large else _WORK | _FINISH, 0, 1)
        self.time += steps
        return sums

    def _played(self) -> np.ndarray:
        return np.array([[(self.time + 1) // 2], [self.time // 2]], np.int32)

    def count_anew(self) -> None:
        self.counted_from = self.time
        np.multiply(self._ledger.down, -self._played(), out=self._ledger.credit)

    def choices(self, agents: slice = EVERYONE) -> np.ndarray:
        down = self._ledger.credit[:, agents] + self._ledger.down[:, agents] * self._played()
        return np.stack([self.steps_by_parity() - down, down], axis=1)

    def spins(self) -> np.ndarray:
        return 1 - 2 * self._ledger.down[(self.time - 1) % 2].view(np.int8)
