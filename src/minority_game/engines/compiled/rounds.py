"""This module plays any game round by round, in a kernel with its variants' hooks compiled in.

A variant is a change to the rules of the game, and its hooks are the functions that make the
change. A `choose` hook changes which strategy each agent plays. A `signal` hook changes the
"signal", the number that scores the strategies, which is otherwise the total bid. A `learn` hook
changes the "gain", which is added to the valuations q. A kernel is a compiled function.

A step is p rounds, where p is the number of values of the information mu. A batch game updates q
once in a step, and an on-line game in every round. An agent's spin says which strategy it plays.
In one variant, the spherical game, the spin is instead q itself.

A round reads one row of the int8 matrix `entries`, that of the information mu. The row's dot
product with the spins, plus a fixed part, is the total bid. The same row, times the signal, gives
the change of the valuations q. With two strategies, a row, the spins and q have one item for each
of the N agents, and an entry is half the difference of the strategies. With S > 2 they have S
blocks of N items, and the spin is 1 for the chosen strategy and 0 for the others.
"""

import functools
from typing import Any, NamedTuple

import numpy as np
from numba.core.errors import NumbaError, UnsupportedBytecodeError

from minority_game.engines.base import StepRecords
from minority_game.engines.compiled.hooks import compile_hook_chain
from minority_game.engines.compiled.random_numbers import copy_state_back, to_fast_generator
from minority_game.engines.compiled.ties import coin_bits, random_ranks, split_mix
from minority_game.engines.crowd import LANES
from minority_game.engines.general import AgentStatistics, BidLog, DenseStrategyEngine, log_round
from minority_game.engines.hooks import (
    PLAY_HOOKS,
    ROUNDING_TOLERANCE,
    hooks_and_values,
    inexact_variant_error,
)
from minority_game.engines.ties import NO_TIE_KEY
from minority_game.errors import HookError
from minority_game.machine.function_digest import names_used
from minority_game.machine.jit import (
    allocation_free_kernel,
    copy_with_digest_name,
    inlined_by_llvm,
    kernel,
)
from minority_game.machine.vectors import convert, lanes_as_tuple, load, zeros
from minority_game.market import Market
from minority_game.parameters import Parameters
from minority_game.variants.base import Agents


class KernelSettings(NamedTuple):
    """Holds the settings that the kernel reads as it plays, so that they need no new compilation.

    Attributes:
        is_online: Whether the agents choose and learn in every round, instead of once in a step.
        learning_rate: The factor of entry times signal in the update of q.
        has_integer_valuations: Whether each gain is rounded to an integer.
        rounding_tolerance: The relative error that this rounding may remove.
        spin_levels: The spin of each of two choices. It is empty if the spin is q itself.
        tie_key: The key of the random choices between equally good strategies, or `NO_TIE_KEY`.
        choose_values, signal_values, learn_values: For each hook of that kind, the value of its
            variant's parameter.
    """

    is_online: bool
    learning_rate: float
    has_integer_valuations: bool
    rounding_tolerance: float
    spin_levels: np.ndarray
    tie_key: int
    choose_values: np.ndarray
    signal_values: np.ndarray
    learn_values: np.ndarray


@allocation_free_kernel
def _choose_best(q: np.ndarray, choice: np.ndarray, best_scores: np.ndarray) -> None:
    """Writes the index of each agent's best strategy to `choice`. `best_scores` is scratch space.

    With two strategies, the second is best if q < 0. With more, `q` holds their scores. On a tie
    the lowest index wins.
    """
    n = len(choice)
    if len(q) == n:
        for i in range(n):
            choice[i] = q[i] < 0
        return
    for i in range(n):
        choice[i], best_scores[i] = 0, q[i]
    for strategy in range(1, len(q) // n):
        scores = q[strategy * n :]
        for i in range(n):
            choice[i] = strategy if scores[i] > best_scores[i] else choice[i]
            best_scores[i] = max(scores[i], best_scores[i])


@allocation_free_kernel
def _break_ties(q: np.ndarray, choice: np.ndarray, hashed_round: Any) -> None:
    """Moves each agent's `choice` from the first of its best strategies to a random one of them.

    `q` is as in `_choose_best`, and `hashed_round` decides the random numbers. An agent's rank,
    the first lane of `random_ranks`, says how many of its best strategies it passes over.
    """
    n = len(choice)
    if len(q) == n:
        for i in range(n):
            if q[i] == 0:
                choice[i] = coin_bits(hashed_round, i) & np.uint64(1)
        return
    for i in range(n):
        best_score, best_count = q[choice[i] * n + i], 0
        for k in range(i, len(q), n):
            best_count += q[k] == best_score
        if best_count == 1:
            continue
        ranks = random_ranks(hashed_round, i, zeros(np.int32, LANES) + best_count)
        to_pass = lanes_as_tuple(ranks)[0]
        while to_pass:
            choice[i] += 1
            to_pass -= q[choice[i] * n + i] == best_score


@allocation_free_kernel
def _set_and_count_spins(
    choice: np.ndarray,
    spin_levels: np.ndarray,
    agents: Agents,
    spin_sums: np.ndarray,
    nonnegative_q_counts: np.ndarray,
) -> None:
    """Sets `agents.spins` from the chosen strategies, and adds this choice to the two counters.

    Args:
        choice: The index of each agent's strategy.
        spin_levels: The spins of the choices 0 and 1. It is empty if the spin is the valuation.
        agents: The number `n` of agents, their `spins`, and their valuations `q` times `unit`.
        spin_sums: The new spins are added to it.
        nonnegative_q_counts: Unless it is empty, it grows by 1 for each agent with q >= 0.
    """
    n, q, spins = agents.n, agents.q, agents.spins
    if len(spin_levels) == 0:  # The spin is q itself.
        for i in range(n):
            spins[i] = q[i] / agents.unit
    elif len(q) == n:  # The choice is 0 or 1.
        first_level, level_difference = spin_levels[0], spin_levels[1] - spin_levels[0]
        for i in range(n):
            spins[i] = first_level + level_difference * choice[i]
    else:
        for strategy in range(len(q) // n):
            is_chosen = spins[strategy * n :]
            for i in range(n):
                is_chosen[i] = choice[i] == strategy
    for i in range(len(spins)):
        spin_sums[i] += spins[i]
    for i in range(len(nonnegative_q_counts)):
        nonnegative_q_counts[i] += q[i] >= 0


@allocation_free_kernel
def _dot(row: np.ndarray, spins: np.ndarray) -> float:
    """Returns the dot product, from 16 partial sums in the lanes of a vector.

    The order of the additions is fixed, so that real spins too give the same digits on every CPU.
    """
    partial_sums = zeros(np.float64, 16)
    tail_start = len(row) // 16 * 16
    total = 0.0
    for i in range(0, tail_start, 16):
        partial_sums += convert(load(row, i, 16), np.float64) * load(spins, i, 16)
    for partial_sum in lanes_as_tuple(partial_sums):
        total += partial_sum
    for i in range(tail_start, len(row)):
        total += row[i] * spins[i]
    return total


@allocation_free_kernel
def _add_scaled_row(row: np.ndarray, factor: float, target: np.ndarray, overwrite: bool) -> None:
    """Adds row * factor to `target`, or with `overwrite` replaces `target` by it."""
    for i in range(len(row)):
        target[i] = row[i] * factor + (0.0 if overwrite else target[i])


@allocation_free_kernel
def _add_gains(
    gain: np.ndarray, q: np.ndarray, must_be_integer: bool, tolerance: float, term_size: float
) -> int:
    """Adds the gains to q, and returns how many of them should have been integers but were not.

    With `must_be_integer` each gain is rounded, and is counted if that changes it by more than
    tolerance * (|rounded gain| + term_size). `term_size` is a scale for the terms that make up a
    gain. It allows for their rounding errors where they cancel and leave a small gain.
    """
    inexact_count = 0
    for i in range(len(q)):
        added = np.rint(gain[i]) if must_be_integer else gain[i]
        q[i] += added
        is_close = abs(gain[i] - added) <= tolerance * (abs(added) + term_size)
        inexact_count += must_be_integer & (not is_close)
    return inexact_count


@allocation_free_kernel
def _update_wealth(
    row: np.ndarray, omega: np.ndarray, spins: np.ndarray, total_bid: float, wealth: np.ndarray
) -> None:
    """Subtracts each agent's bid times the total bid from its wealth.

    `omega` is the part of each agent's bid in this round that does not depend on its choice. The
    rest is its entries in `row`, the round's row of `entries`, times its spins.
    """
    for i in range(len(wealth)):
        agent_bid = float(omega[i])
        for entry in range(i, len(row), len(wealth)):
            agent_bid += row[entry] * spins[entry]
        wealth[i] -= total_bid * agent_bid


@functools.cache
def _make_kernel(
    choose_hooks: tuple[Any, ...], signal_hooks: tuple[Any, ...], learn_hooks: tuple[Any, ...]
) -> Any:
    """Returns the kernel `play` below, for a game with these hooks. It compiles at its first call.

    `compile_hook_chain` makes one function that applies all hooks of a kind in turn. Machine code
    is cached by name, so `copy_with_digest_name` names a function after the code that it calls.
    """
    choose = compile_hook_chain("choose", choose_hooks)
    signal = compile_hook_chain("signal", signal_hooks)
    learn = compile_hook_chain("learn", learn_hooks)
    compiled_log_round = inlined_by_llvm(copy_with_digest_name(log_round, [log_round]))
    all_hooks = *choose_hooks, *signal_hooks, *learn_hooks
    no_hook_affects_gains = not (signal_hooks or learn_hooks)
    # `agents.own` is kept up to date in each round only if the code of some hook mentions it.
    hooks_read_own = any("own" in names_used(hook) for hook in all_hooks)

    def play(
        entries: np.ndarray,
        fixed_bids: np.ndarray,
        omega: np.ndarray,
        settings: KernelSettings,
        agents: Agents,
        statistics: AgentStatistics,
        bid_log: BidLog,
        information_rng: Any,
        choice_rng: Any,
        start_time: int,
        out: np.ndarray,
    ) -> bool:
        """Plays one step for each row of `out`.

        A batch step chooses once and takes each mu in turn. On-line, each round chooses anew.

        Args:
            entries: int8 [mu, item of q], as the module's docstring describes it.
            fixed_bids: For each mu, the part of the total bid that no choice changes.
            omega: int8 [mu, agent]. Each agent's share of that part. Only the wealth needs it.
            settings: The game's settings.
            agents: The arrays `q`, `spins` and `own`, which are updated. `own` is what an agent's
                own bid takes from its gain, per unit of its spin. The number `rounds` is what a
                fee of 1 in each round would take from a gain.
            statistics: The agents' counters, which are updated. Empty ones are skipped.
            bid_log: It holds the next on-line mu. `log_round` adds each total bid to it, and sets
                that mu, for which it gets a random number.
            information_rng: The generator of those random numbers.
            choice_rng: The random generator that the `choose` hooks get.
            start_time: The number of steps played before.
            out: Each row starts as zeros, and gets the sums of the step's total bids and of their
                squares. If it has more than these two columns, the p bids themselves follow.

        Returns:
            True, or False as soon as a gain that must be an integer is not one.
        """
        q, spins, own_bid_effect = agents.q, agents.spins, agents.own
        first_round_spins = statistics.first_round_spins
        p = len(fixed_bids)
        best_choice = np.empty(agents.n, np.int8)
        gain = np.empty(len(q))
        updates_q_directly = no_hook_affects_gains and settings.is_online
        for step in range(len(out)):
            spin_sums = statistics.spin_sums[(start_time + step) & 1]
            uniforms = information_rng.random(p)
            for round_in_step in range(p):
                if settings.is_online or round_in_step == 0:
                    _choose_best(q, best_choice, gain)  # `gain` is free to serve as scratch space.
                    if settings.tie_key != NO_TIE_KEY:
                        round_number = (start_time + step) * p + round_in_step
                        _break_ties(q, best_choice, split_mix(settings.tie_key, round_number))
                    choice = choose(settings.choose_values, agents, best_choice, choice_rng)
                    _set_and_count_spins(
                        choice,
                        settings.spin_levels,
                        agents,
                        spin_sums,
                        statistics.nonnegative_q_counts,
                    )
                if round_in_step == 0:
                    for i in range(len(q)):
                        first_round_spins[i] = spins[i]
                mu = bid_log.mu[0] if settings.is_online else round_in_step
                row = entries[mu]
                total_bid = fixed_bids[mu] + _dot(row, spins)
                factor = -settings.learning_rate * signal(settings.signal_values, total_bid)
                if updates_q_directly:
                    _add_scaled_row(row, factor, q, False)
                else:
                    _add_scaled_row(row, factor, gain, settings.is_online or round_in_step == 0)
                if len(statistics.wealth_gained):
                    _update_wealth(row, omega[mu], spins, total_bid, statistics.wealth_gained)
                if hooks_read_own and settings.is_online:
                    for i in range(len(q)):
                        own_bid_effect[i] = settings.learning_rate if row[i] else 0.0
                if not updates_q_directly and (settings.is_online or round_in_step == p - 1):
                    final_gain = learn(settings.learn_values, agents, gain)
                    inexact_count = _add_gains(
                        final_gain,
                        q,
                        settings.has_integer_valuations,
                        settings.rounding_tolerance,
                        agents.rounds,
                    )
                    if inexact_count:
                        return False
                compiled_log_round(bid_log, round_in_step, mu, total_bid, uniforms[round_in_step])
                out[step, 0] += total_bid
                out[step, 1] += total_bid * total_bid
                if out.shape[1] > 2:
                    out[step, 2 + round_in_step] = total_bid
        return True

    return kernel(copy_with_digest_name(play, [log_round, *all_hooks]))


class RoundsEngine(DenseStrategyEngine):
    """Plays any game, batch or on-line, in a kernel that is compiled for the hooks in force."""

    def __init__(self, market: Market, run: Parameters) -> None:
        """Prepares the kernel for the strategies in `market` and the game's settings `run`.

        The base class makes the arrays and generators that the kernel takes. `hooks_and_values`
        gives the hooks of one kind, and the parameter value of each hook's variant.
        """
        super().__init__(market, run)
        choose_hooks, choose_values = hooks_and_values(run, "choose")
        signal_hooks, signal_values = hooks_and_values(run, "signal")
        learn_hooks, learn_values = hooks_and_values(run, "learn")
        self._kernel = _make_kernel(choose_hooks, signal_hooks, learn_hooks)
        self._kernel_settings = KernelSettings(
            is_online=self._is_online,
            learning_rate=self._learning_rate,
            has_integer_valuations=self._has_integer_valuations,
            rounding_tolerance=ROUNDING_TOLERANCE,
            spin_levels=self._spin_levels,
            tie_key=self._tie_key,
            choose_values=np.array(choose_values),
            signal_values=np.array(signal_values),
            learn_values=np.array(learn_values),
        )
        # A faster generator can stand in for NumPy's if the hooks call no method but `random`.
        # It is safer too: Numba crashes if Ctrl-C comes while it takes in a generator of NumPy's.
        names_in_hooks = set().union(*map(names_used, choose_hooks))
        rng_methods_used = {name for name in names_in_hooks if hasattr(self._choice_rng, name)}
        self._uses_fast_rng = rng_methods_used <= {"random"}

    def _play_steps(self, steps: int, columns: int) -> np.ndarray:
        """Runs the kernel, and returns a row for each step.

        Two columns hold the sums of the total bids and of their squares. With 2 + p columns, the
        bids themselves follow. The rows are int64, or floats if the spins are real numbers.

        Raises:
            HookError: Numba cannot compile a hook.
            InputError: A variant promises integer gains (`exact = True`), but gave a fraction.
        """
        rows = np.zeros((steps, columns))
        information_rng = to_fast_generator(self._information_rng)
        rng: Any = to_fast_generator(self._choice_rng) if self._uses_fast_rng else self._choice_rng
        try:
            gains_are_valid = self._kernel(
                self._entries,
                self._fixed_bids,
                self._omega,
                self._kernel_settings,
                self._agents,
                self._agent_statistics,
                self._bid_log,
                information_rng,
                rng,
                self.time,
                rows,
            )
        except (NumbaError, UnsupportedBytecodeError) as error:
            if self._uses_fast_rng:  # It offers only `random(n)`, so NumPy's may still compile.
                self._uses_fast_rng = False
                return self._play_steps(steps, columns)
            lines = [line.strip() for line in str(error).splitlines()]
            cause = next(line for line in lines if line and not line.startswith("Failed in"))
            # The variants to suspect are those with a `choose`, `signal` or `learn` hook.
            names = " or ".join(
                variant.name for variant in self._run.variants if variant.needs & {*PLAY_HOOKS}
            )
            raise HookError(
                f"Numba cannot compile a hook of the variant {names}: {cause}"
            ) from None
        if not gains_are_valid:
            raise inexact_variant_error(self._run)
        copy_state_back(self._information_rng, information_rng)
        if self._uses_fast_rng:
            copy_state_back(self._choice_rng, rng)
        self.time += steps
        return self._as_result_type(rows)

    def advance(self, steps: int) -> np.ndarray:
        """Plays `steps` steps. Returns for each the sums of its total bids and of their squares."""
        return self._play_steps(steps, columns=2)

    def record(self, records: StepRecords) -> np.ndarray:
        """Plays `records.steps` steps like `advance`, and fills the arrays of `records` as it goes.

        If only `records.bids` [step, round] is wanted, one call of the kernel gives it. Otherwise
        the base class plays and records one step at a time.
        """
        if not records.wants_only_bids:
            return super().record(records)
        rows = self._play_steps(records.steps, columns=2 + self._run.p)
        records.bids[:] = rows[:, 2:]
        return rows[:, :2]
