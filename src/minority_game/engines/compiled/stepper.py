"""This module holds what the two compiled engines of the batch game share: spins, and threads.

An engine is an algorithm that plays the game. Each of the N agents i has an integer valuation
N q_i. Its spin s_i is +1 (it plays its first strategy) if q_i >= 0, and else -1 ("down"). In a step
t, the agents bid for each of the p values of the information mu, which gives the total bids a^mu.

Both engines keep one copy of their state for even t and one for odd t. An agent "flips" at step t
if its spin s_i(t) differs from s_i(t - 2), and only such agents change the copy for the parity of
t. Agents that never switch, and those that alternate at every step, then cost nothing.

A step has three stages. One thread begins it, all threads share the main work, and one thread
finishes it.
"""

import os
from abc import abstractmethod
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np

from minority_game.engines.base import EVERYONE, BatchEngine
from minority_game.machine.jit import inlined_by_llvm, inlined_by_numba

# These bit flags select the stages of a step.
_BEGIN, _WORK, _FINISH = 1, 2, 4


class SpinHistory(NamedTuple):
    """Holds each agent's latest spins, and counts its steps with s = -1 at no cost between flips.

    For each parity, that count is `count_offset + is_down * (steps played at that parity)`.

    Attributes:
        is_down: bool [parity of t, agent]. Whether s was -1 at the latest step of that parity.
        count_offset: int32 [parity of t, agent]. It changes only when the agent flips. Its size is
            at most half the number of steps, so it fits in 32 bits.
    """

    is_down: np.ndarray
    count_offset: np.ndarray


@inlined_by_llvm
def record_flip(history: SpinHistory, t: int, i: int) -> bool:
    """Writes a flip of agent i at step t into `history`. Returns whether its new spin is -1."""
    parity = t & 1
    is_down = not history.is_down[parity, i]
    history.is_down[parity, i] = is_down
    # The flip must not change the count for the t >> 1 earlier steps of this parity.
    history.count_offset[parity, i] += -(t >> 1) if is_down else t >> 1
    return is_down


@inlined_by_llvm
def range_for_thread(count: int, thread: int, threads: int) -> tuple[int, int]:
    """Returns the start and the stop of one thread's equal share of `count` items."""
    return count * thread // threads, count * (thread + 1) // threads


@inlined_by_numba
def run_stages(
    begin: Callable[[Any, int], bool],
    work: Callable[[Any, int, int, int], None],
    finish: Callable[[Any, int, np.ndarray], None],
    state: Any,
    sums: np.ndarray,
    request: tuple[int, int, int, int],
) -> bool:
    """Runs the requested stages of one step for each row of `sums`.

    Args:
        begin: The compiled first stage. It returns whether several threads would speed up the step.
        work: The compiled second stage, which does one thread's share of the step.
        finish: The compiled last stage. It writes the step's row of `sums`.
        state: The engine's arrays, which the stages read and write.
        sums: int64 [step, 2], for the sums over mu of the total bid a^mu and of its square.
        request: The t of the first step, the flags of the stages to run, this thread's number, and
            the number of threads.

    Returns:
        What the last call of `begin` returned, or False if there was none.
    """
    first_t, stages, thread, threads = request
    is_worth_threads = False
    for step in range(len(sums)):
        if stages & _BEGIN:
            is_worth_threads = begin(state, first_t + step)
        if stages & _WORK:
            work(state, first_t + step, thread, threads)
        if stages & _FINISH:
            finish(state, first_t + step, sums[step])
    return is_worth_threads


class ThreadTeam:
    """Runs a function in `size` threads at once, one of which is the caller's."""

    def __init__(self, size: int) -> None:
        self.size = size
        # Each process needs a pool of its own, because a fork copies no threads.
        self._pool_by_pid: dict[int, ThreadPoolExecutor] = {}

    def run(self, function: Callable[..., Any], *arguments: Any) -> list[Any]:
        """Returns the results of `function(*arguments, thread, size)`, for thread 0 to size - 1."""
        pid = os.getpid()
        if pid not in self._pool_by_pid:
            self._pool_by_pid[pid] = ThreadPoolExecutor(max(1, self.size - 1))
        pool = self._pool_by_pid[pid]
        futures = [
            pool.submit(function, *arguments, thread, self.size) for thread in range(1, self.size)
        ]
        return [function(*arguments, 0, self.size), *(future.result() for future in futures)]


class StagedEngine(BatchEngine):
    """This is the base class of the engines that play a step in three stages, and track flips.

    Attributes:
        stage_kernel: The subclass's kernel `(state, sums, first_t, stages, thread, threads)`, which
            calls `run_stages`. One kernel holds all three stages, because Numba compiles a function
            again for each kernel that calls it.
        team: The threads that share the second stage.
        state: The arrays that the kernel reads and writes.
        time: The number of steps played.
        counted_from: The time from which the agents' choices are counted.
    """

    stage_kernel: Any
    team: ThreadTeam
    state: Any

    @abstractmethod
    def initial_state(self, start: np.ndarray, history: SpinHistory) -> Any:
        """Returns the state before step 0 for N q = `start`, as if s(-2) = s(-1) = s(0).

        The state is the subclass's tuple of arrays. It must include `history`, which has s(0).
        """

    def restart(self, start: np.ndarray) -> None:
        """Begins again with the same strategies, at t = 0 and with N q_i = `start[i]`."""
        self.time = self.counted_from = 0
        self.state = None  # This frees the last game's arrays before the new ones are made.
        self._spin_history = SpinHistory(
            is_down=np.tile(start < 0, (2, 1)), count_offset=np.zeros((2, len(start)), np.int32)
        )
        self.state = self.initial_state(start, self._spin_history)

    def advance(self, steps: int) -> np.ndarray:
        """Plays `steps` steps. Returns a row for each, with the sums of the bids a and of a^2."""
        sums = np.empty((steps, 2), np.int64)
        # Taken from the instance, the kernel would be bound like a method.
        kernel = type(self).stage_kernel
        state = self.state
        # A call that ends in "0, 1" runs the kernel as thread 0 of 1, which does its stages alone.
        if self.team.size == 1:
            kernel(state, sums, self.time, _BEGIN | _WORK | _FINISH, 0, 1)
        else:
            for t, step_sums in enumerate(sums[:, None], self.time):
                is_worth_threads = kernel(state, step_sums, t, _BEGIN, 0, 1)
                if is_worth_threads:
                    self.team.run(kernel, state, step_sums, t, _WORK)
                    kernel(state, step_sums, t, _FINISH, 0, 1)
                else:
                    kernel(state, step_sums, t, _WORK | _FINISH, 0, 1)
        self.time += steps
        return sums

    def _steps_played_by_parity(self) -> np.ndarray:
        """Returns the numbers of even and of odd steps since t = 0, as a column."""
        return np.array([[(self.time + 1) // 2], [self.time // 2]], np.int32)

    def count_anew(self) -> None:
        """Sets the counts of the agents' choices to zero, so that they begin at the next step."""
        self.counted_from = self.time
        history = self._spin_history
        np.multiply(history.is_down, -self._steps_played_by_parity(), out=history.count_offset)

    def choices(self, agents: slice = EVERYONE) -> np.ndarray:
        """Returns how often each strategy was chosen, as [parity of t, strategy, agent].

        It covers the steps since `counted_from`. The inherited `steps_by_parity` gives the numbers
        of even and of odd ones among them. `agents` selects the agents, and by default takes all.
        """
        history, steps_played = self._spin_history, self._steps_played_by_parity()
        down_counts = history.count_offset[:, agents] + history.is_down[:, agents] * steps_played
        return np.stack([self.steps_by_parity() - down_counts, down_counts], axis=1)

    def spins(self) -> np.ndarray:
        """Returns the spins of the step just played, as +1 and -1."""
        return 1 - 2 * self._spin_history.is_down[(self.time - 1) % 2].view(np.int8)
