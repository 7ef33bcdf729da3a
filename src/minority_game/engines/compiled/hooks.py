"""Compiles the hooks of a game's variants, and of no others, into one function of each kind."""

import inspect
from typing import Any

import numpy as np

from minority_game.machine.jit import helper, inner, named_after


def _looped(test: Any) -> Any:
    one = helper(named_after(test, [test]))

    def loop(first: np.ndarray, second: np.ndarray, number: float) -> np.ndarray:
        passed = np.empty(len(first), np.bool_)
        for i in range(len(first)):
            passed[i] = one(first[i], second[i], number)
        return passed

    return inner(named_after(loop, [test]))


def _compiled(function: Any, callers: tuple[Any, ...] = ()) -> Any:
    """With the plain functions of its own module that it calls."""
    if hasattr(function, "is_agentwise"):
        return _looped(function)
    scope, callers = function.__globals__, (*callers, function)
    called = {name: scope.get(name) for name in function.__code__.co_names}
    own = {
        name: _compiled(other, callers)
        for name, other in called.items()
        if inspect.isfunction(other) and other.__globals__ is scope and other not in callers
    }
    return inner(named_after(function, [function], own))


def chained(name: str, hooks: tuple[Any, ...]) -> Any:
    """It takes the hooks' values in one array, and then what a hook takes."""
    if not hooks:
        return inner(_UNCHANGED[name])
    earlier, last, k = chained(name, hooks[:-1]), _compiled(hooks[-1]), len(hooks) - 1

    def choose(values: Any, agents: Any, choice: Any, dice: Any) -> Any:
        return last(values[k], agents, earlier(values, agents, choice, dice), dice)

    def signal(values: Any, bid: Any) -> Any:
        return last(values[k], earlier(values, bid))

    def learn(values: Any, agents: Any, gain: Any) -> Any:
        return last(values[k], agents, earlier(values, agents, gain))

    return inner(named_after({"choose": choose, "signal": signal, "learn": learn}[name], hooks))


def _best_choice(values: Any, agents: Any, choice: Any, dice: Any) -> Any:
    return choice


def _bid_itself(values: Any, bid: Any) -> Any:
    return bid


def _whole_gain(values: Any, agents: Any, gain: Any) -> Any:
    return gain


_UNCHANGED = {"choose": _best_choice, "signal": _bid_itself, "learn": _whole_gain}
