"""Compiles the hooks of a game's variants, and of no others, into one function of each kind."""

import functools
from typing import Any

import numpy as np

from minority_game.games import ruled
from minority_game.machine.jit import helper, inner
from minority_game.parameters import Parameters

book_round = helper(ruled.enter)


def values_of(run: Parameters, name: str) -> np.ndarray:
    return np.array(ruled.hooks_of(run, name)[1])


@functools.cache
def chained(name: str, hooks: tuple[Any, ...]) -> Any:
    """It takes the hooks' values in one array, and then what a hook takes."""
    if not hooks:
        return inner(_UNCHANGED[name])
    earlier, last, k = chained(name, hooks[:-1]), inner(hooks[-1]), len(hooks) - 1

    def choose(values: Any, agents: Any, choice: Any, dice: Any) -> Any:
        return last(values[k], agents, earlier(values, agents, choice, dice), dice)

    def signal(values: Any, bid: Any) -> Any:
        return last(values[k], earlier(values, bid))

    def learn(values: Any, agents: Any, gain: Any) -> Any:
        return last(values[k], agents, earlier(values, agents, gain))

    chain = {"choose": choose, "signal": signal, "learn": learn}[name]
    # Machine code is linked by name.
    chain.__qualname__ += "".join(f".{hook.__qualname__}" for hook in hooks)
    return inner(chain)


def _best_choice(values: Any, agents: Any, choice: Any, dice: Any) -> Any:
    return choice


def _bid_itself(values: Any, bid: Any) -> Any:
    return bid


def _whole_gain(values: Any, agents: Any, gain: Any) -> Any:
    return gain


_UNCHANGED = {"choose": _best_choice, "signal": _bid_itself, "learn": _whole_gain}
