"""This module compiles the hooks of a game's variants into one Numba function of each kind.

The kinds are `choose`, `signal` and `learn`. Each hook is wrapped around those before it, so a
game runs the code of its own variants and of no others. The variants' values are not compiled in:
they come as one array of floats, with an item for each hook.
"""

import inspect
from typing import Any

import numpy as np

from minority_game.machine.jit import compiled_with_caller, copy_with_digest_name, inlined_by_llvm


def _compile_agentwise(test: Any) -> Any:
    """Compiles a test that is marked `agentwise` as one loop, which calls it for each agent."""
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
    return compiled_with_caller(copy_with_digest_name(function, [function], compiled_callees))


def compile_hook_chain(hook_name: str, hooks: tuple[Any, ...]) -> Any:
    """Returns a compiled function that applies hooks of one kind, each to the result of the last.

    That function takes an array with each hook's value, and then the other arguments of a hook.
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
    return choice


def _unchanged_bid(values: Any, bid: Any) -> Any:
    return bid


def _unchanged_gain(values: Any, agents: Any, gain: Any) -> Any:
    return gain


# Every chain starts from one of these.
_IDENTITY_HOOKS = {"choose": _unchanged_choice, "signal": _unchanged_bid, "learn": _unchanged_gain}
