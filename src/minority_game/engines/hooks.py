"""Calls the hooks of a run's variants as plain Python, and holds them to what they declare."""

from collections.abc import Callable
from typing import Any

import numpy as np

from minority_game.errors import InputError
from minority_game.variants.base import Agents

# A whole gain that was worked out in floats is off by less than this share of its terms.
ROUNDING = 1e-11


def hooks_of(run: Any, name: str) -> tuple[tuple[Callable[..., Any], ...], tuple[float, ...]]:
    """The hooks of that name, and their values. A word is handed over as its place in the list."""
    rules = [(rule, value) for rule, value in run.variants.items() if getattr(rule, name)]
    values = (rule.allowed.index(v) if isinstance(v, str) else v for rule, v in rules)
    return tuple(getattr(rule, name) for rule, _ in rules), tuple(map(float, values))


def levels_of(run: Any) -> tuple[tuple[float, ...], int]:
    """The model's spin for each choice, and the factor in its batch update."""
    own = [rule for rule in run.variants if rule.model != "minority"]
    return (own[0].levels, own[0].batch_rate) if own else ((1.0, -1.0), 2)


def not_whole(run: Any) -> InputError:
    names = " or ".join(r.name for r in run.variants if r.exact and (r.learn or r.signal))
    return InputError(
        f"the variant {names} says `exact = True`, but gives a gain or a signal that is not a "
        "whole number. Set `exact = False` in it"
    )


class Hooks:
    def __init__(self, run: Any) -> None:
        names, self._run = ("choose", "signal", "learn"), run
        self._all = {name: list(zip(*hooks_of(run, name), strict=True)) for name in names}
        self._has_whole_signals = "real signals" not in run.needs

    def choose(self, agents: Agents, dice: np.random.Generator) -> np.ndarray:
        if len(agents.q) == agents.n:
            choice = (agents.q < 0).view(np.int8)
        else:  # on a tie the lowest index wins, as s = +1 does at q = 0
            best, *others = agents.q.reshape(-1, agents.n)
            choice = np.zeros(agents.n, np.int8)
            for number, own in enumerate(others, 1):  # quicker than argmax along this axis
                choice = np.maximum(choice, (own > best) * np.int8(number))
                best = np.maximum(best, own)
        for hook, value in self._all["choose"]:
            choice = hook(value, agents, choice, dice)
        return choice

    def signal(self, bids: np.ndarray) -> np.ndarray:
        for hook, value in self._all["signal"]:
            bids = np.array([hook(value, bid) for bid in bids.astype(float).tolist()])
        if self._all["signal"] and self._has_whole_signals and (bids != np.rint(bids)).any():
            raise not_whole(self._run)
        return bids

    def learn(self, agents: Agents, gain: np.ndarray, is_whole: bool = False) -> np.ndarray:
        for hook, value in self._all["learn"]:
            gain = hook(value, agents, gain)
        if not (is_whole and self._all["learn"]):
            return gain
        whole = np.rint(gain)
        if not (np.abs(gain - whole) <= ROUNDING * (np.abs(whole) + agents.rounds)).all():
            raise not_whole(self._run)
        return whole
