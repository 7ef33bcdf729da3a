"""This module compiles the hooks of a game's variants into one Numba function of each kind.

A variant is a change to the rules of the game, with one parameter, its `value`. Its hooks are the
functions that make the change. There are three kinds, and `agents` holds all agents' state:

- `choose(value, agents, choice, rng)` returns a new `choice`, the index of each agent's strategy.
  `rng` is a random generator.
- `signal(value, bid)` returns the number that scores the strategies, in place of the total bid.
- `learn(value, agents, gain)` returns a new `gain`, the array that is added to the valuations,
  the scores by which the agents choose.

Each hook is wrapped around those before it, so a game runs the code of its own variants and of no
others. The values are not compiled in: they come as `values`, a float array with one for each hook.

`compiled_with_caller` and `inlined_by_llvm` are forms of `numba.njit`. Machine code is cached by
name, so `copy_with_digest_name(f, callees)` first renames a copy of f after the code of `callees`.
"""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np

from minority_game.machine.jit import compiled_with_caller, copy_with_digest_name, inlined_by_llvm


def _compile_agentwise(test: Callable[..., Any]) -> Any:
    """Compiles `test(first, second, number)` as one loop, which calls it for each agent.

    `test` takes two arrays over the agents and a number, and returns a Boolean for each agent. It
    has the decorator `agentwise`, which promises that it also works on one agent's two numbers.
    """
    test_one_agent = inlined_by_llvm(copy_with_digest_name(test, [test]))

    def test_all_agents(first: np.ndarray, second: np.ndarray, number: float) -> np.ndarray:
        passed = np.empty(len(first), np.bool_)
        for i in range(len(first)):
            passed[i] = test_one_agent(first[i], second[i], number)
        return passed

    return compiled_with_caller(copy_with_digest_name(test_all_agents, [test]))


def _compile_with_callees(function: Any, callers: tuple[Any, ...] = ()) -> Any:
    """Compiles a plain Python function, and the functions of its own module that it calls.

    `callers` are the functions that led here. They are skipped, so that a cycle of calls ends.
    """
    if hasattr(function, "is_agentwise"):
        return _compile_agentwise(function)
    module_globals = function.__globals__
    callers = (*callers, function)
    globals_used = {name: module_globals.get(name) for name in function.__code__.co_names}
    compiled_callees = {
        name: _compile_with_callees(callee, callers)
        for name, callee in globals_used.items()
        if inspect.isfunction(callee)
        and callee.__globals__ is module_globals
        and callee not in callers
    }
    # The third argument makes the copy call the compiled callees in place of the plain ones.
    return compiled_with_caller(copy_with_digest_name(function, [function], compiled_callees))


def compile_hook_chain(hook_name: str, hooks: tuple[Callable[..., Any], ...]) -> Any:
    """Returns a compiled function that applies hooks of one kind, each to the result of the last.

    `hook_name` is the kind: "choose", "signal" or "learn". The compiled function takes `values`,
    and then the other arguments of such a hook.
    """
    if not hooks:
        return compiled_with_caller(_IDENTITY_HOOKS[hook_name])
    earlier_hooks = compile_hook_chain(hook_name, hooks[:-1])
    last_hook = _compile_with_callees(hooks[-1])
    last_index = len(hooks) - 1

    def choose(values: Any, agents: Any, choice: Any, rng: Any) -> Any:
        earlier_choice = earlier_hooks(values, agents, choice, rng)
        return last_hook(values[last_index], agents, earlier_choice, rng)

    def signal(values: Any, bid: Any) -> Any:
        return last_hook(values[last_index], earlier_hooks(values, bid))

    def learn(values: Any, agents: Any, gain: Any) -> Any:
        return last_hook(values[last_index], agents, earlier_hooks(values, agents, gain))

    chain = {"choose": choose, "signal": signal, "learn": learn}[hook_name]
    return compiled_with_caller(copy_with_digest_name(chain, hooks))


def _unchanged_choice(values: Any, agents: Any, choice: Any, rng: Any) -> Any:
    """Stands for the `choose` hooks of a game that has none."""
    return choice


def _unchanged_bid(values: Any, bid: Any) -> Any:
    """Stands for the `signal` hooks of a game that has none."""
    return bid


def _unchanged_gain(values: Any, agents: Any, gain: Any) -> Any:
    """Stands for the `learn` hooks of a game that has none."""
    return gain


# Every chain starts from one of these.
_IDENTITY_HOOKS = {"choose": _unchanged_choice, "signal": _unchanged_bid, "learn": _unchanged_gain}
