"""This module calls the hooks of a run's variants as plain Python, and checks what they return.

A variant is a setting that departs from the paper's game, such as `temperature`. A hook is a method
by which it does so: `choose` changes the agents' choices, `signal` the number by which strategies
are scored, and `learn` the gain that is added to the valuations q, which decide the choices. A
variant that declares `exact` promises that its gains and signals are integers.

`run` is always the settings of a game or of the solver, and `run.variants` maps the variants in
force to their values. `agents` holds the number `n` of agents, and their scaled `q`: one for each
agent, or with more than two strategies, n scores for each strategy in turn.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from minority_game.engines.edits import note_numpy_engine
from minority_game.errors import InputError
from minority_game.variants.base import Agents

note_numpy_engine(__file__)  # An edit to this file turns the compiled engines off.

# An integer gain that was computed in floats is off by less than this share of its terms.
ROUNDING_TOLERANCE = 1e-11
# These hooks are called during play. A fourth, `market`, changes the strategies before it.
PLAY_HOOKS = ("choose", "signal", "learn")


def hooks_and_values(
    run: Any, hook_name: str
) -> tuple[tuple[Callable[..., Any], ...], tuple[float, ...]]:
    """Returns the run's hooks of one kind, in calling order, and their variants' values as floats.

    `hook_name` is one of `PLAY_HOOKS`. A value that is a string is replaced by its index among the
    variant's allowed strings.
    """
    hooks, values = [], []
    for variant, value in run.variants.items():
        if hook := getattr(variant, hook_name):
            hooks.append(hook)
            values.append(float(variant.allowed.index(value) if isinstance(value, str) else value))
    return tuple(hooks), tuple(values)


def spin_levels_and_rate(run: Any) -> tuple[tuple[float, ...], int]:
    """Returns the spin of each choice in the run's model, and the factor in its batch update.

    A spin is the number by which an agent's choice multiplies its vector xi in the total bids a.
    The minority game has the spins +1 and -1, and the factor is the 2 in its step N q -= 2 xi . a.
    The other models have a variant that declares both. In the grand canonical model, an agent
    trades or stays out. In the spherical one, the spin is q itself, and the spins returned are ().
    """
    for variant in run.variants:
        if variant.model != "minority":
            return variant.levels, variant.batch_rate
    return (1.0, -1.0), 2


def inexact_variant_error(run: Any) -> InputError:
    """Returns the error for a variant that declares `exact`, but whose hook gave a fraction."""
    names = " or ".join(
        variant.name
        for variant in run.variants
        if variant.exact and (variant.learn or variant.signal)
    )
    return InputError(
        f"the variant {names} says `exact = True`, but gives a gain or a signal that is not a "
        "whole number. Set `exact = False` in it"
    )


class Hooks:
    """Applies the hooks of all of a run's variants, each to the result of the one before."""

    def __init__(self, run: Any) -> None:
        self._run = run
        self._hook_value_pairs = {
            name: list(zip(*hooks_and_values(run, name), strict=True)) for name in PLAY_HOOKS
        }
        # `needs` has this tag if a variant with a `signal` hook does not declare `exact`.
        self._has_integer_signals = "real signals" not in run.needs

    def choose(
        self, agents: Agents, rng: np.random.Generator, best: np.ndarray | None = None
    ) -> np.ndarray:
        """Returns the index of each agent's strategy: its best one, unless a hook changes that.

        On a tie the lowest index wins, just as the spin is +1 at q = 0. A caller who breaks
        ties in another way gives the indices of the best strategies as `best`.
        """
        if best is not None:
            choice = best
        elif len(agents.q) == agents.n:  # There are two strategies, and q says which one leads.
            choice = (agents.q < 0).view(np.int8)
        else:
            best_scores, *other_strategies = agents.q.reshape(-1, agents.n)
            choice = np.zeros(agents.n, np.int8)
            # This loop is quicker than argmax along the first axis.
            for strategy, scores in enumerate(other_strategies, 1):
                choice = np.maximum(choice, (scores > best_scores) * np.int8(strategy))
                best_scores = np.maximum(best_scores, scores)
        for hook, value in self._hook_value_pairs["choose"]:
            choice = hook(value, agents, choice, rng)
        return choice

    def signal(self, bids: np.ndarray) -> np.ndarray:
        """Returns, for each total bid, the number by which the strategies are scored.

        Without hooks, that is the bid itself. Raises InputError if `exact` hooks give a fraction.
        """
        signals, hooks = bids, self._hook_value_pairs["signal"]
        for hook, value in hooks:
            signals = np.array([hook(value, signal) for signal in signals.astype(float).tolist()])
        if hooks and self._has_integer_signals and (signals != np.rint(signals)).any():
            raise inexact_variant_error(self._run)
        return signals

    def learn(self, agents: Agents, gain: np.ndarray, must_be_integer: bool = False) -> np.ndarray:
        """Returns what to add to the valuations, after the hooks have changed `gain`.

        `gain` is the change that the plain rules would make, with the shape of `agents.q`.
        With `must_be_integer`, it removes the rounding errors of the hooks, and raises InputError
        if a gain is further from an integer than those explain.
        """
        hooks = self._hook_value_pairs["learn"]
        for hook, value in hooks:
            gain = hook(value, agents, gain)
        if not (must_be_integer and hooks):
            return gain
        rounded = np.rint(gain)
        # A hook may subtract a fee for each round, and `agents.rounds` is the scale of that term.
        tolerance = ROUNDING_TOLERANCE * (np.abs(rounded) + agents.rounds)
        if not (np.abs(gain - rounded) <= tolerance).all():
            raise inexact_variant_error(self._run)
        return rounded
