"""Turns the initial valuation q0 into the integers that the engines start from.

A scaled valuation moves in whole steps and only its sign counts, so rounding its start down
changes no choice.
"""

import functools
import math
from collections.abc import Callable, Hashable
from fractions import Fraction
from typing import Any

import numpy as np

from minority_game.errors import InputError
from minority_game.inputs.values import as_typed, real
from minority_game.parameters import Parameters

# `check_exact` keeps a run from moving a valuation this far, so larger starts all act alike.
_NEVER_CROSSES = 2**61
_LARGEST_DENOMINATOR = 10**6


def floor_scaled(q0: Fraction, scale_squared: int) -> int:
    """floor(q0 * sqrt(scale_squared)) without rounding error."""
    square = q0**2 * scale_squared
    root = math.isqrt(math.floor(square))
    floor = root if q0 >= 0 else -root - (root**2 != square)
    return max(-_NEVER_CROSSES, min(_NEVER_CROSSES, floor))


def per_agent(q0: Any, agents: int) -> np.ndarray:
    """One item, or one for each agent."""
    allowed = f"it must be one number, or {agents} numbers (one per agent)"
    try:
        values = np.asarray(q0)
    except ValueError:
        raise InputError(f"q0 has rows of unequal length: {allowed}") from None
    if values.shape not in ((), (agents,)):
        raise InputError(f"q0 has shape {values.shape}: {allowed}")
    return values.reshape(-1)


def whole_start(q0: Any, agents: int, scale_squared: int) -> np.ndarray:
    """The floor of the scaled q0 for each agent, from one number or one each. It is read-only."""
    values = per_agent(q0, agents)
    start, doubtful = np.zeros(len(values), np.int64), np.ones(len(values), bool)
    if values.dtype in (np.float32, np.float64):
        # Floats give the right floor except very near a whole number, and are far quicker.
        scaled = np.nan_to_num(values.astype(float).clip(-1e9, 1e9)) * scale_squared**0.5
        scaled = scaled.clip(-1e18, 1e18)
        doubtful = abs(scaled - scaled.round()) <= 1e-6 * abs(scaled)
        start = np.floor(scaled).astype(np.int64)

    @functools.lru_cache(maxsize=1024, typed=True)
    def exactly(value: object) -> int:
        return floor_scaled(as_typed(real("q0", value)), scale_squared)

    start[doubtful] = [exactly(v if isinstance(v, Hashable) else str(v)) for v in values[doubtful]]
    return np.broadcast_to(start, agents)


def batch_start(q0: Any, agents: int) -> np.ndarray:
    """floor(N q0), for the paper's game."""
    return whole_start(q0, agents, agents**2)


class Scale:
    """The units of a game's valuations: N q in a batch game and sqrt(N) q on-line, or a multiple.

    With S > 2 they are the S scores, of which the first starts 2 q0 ahead.
    """

    def __init__(self, run: Parameters) -> None:
        self._run, rules = run, run.variants
        fractions = [as_typed(value) for rule, value in rules.items() if rule.exact and rule.learn]
        self.multiple = math.lcm(*(fraction.denominator for fraction in fractions))
        self.is_whole = all(rule.exact for rule in rules)
        if not self.is_whole or self.multiple > _LARGEST_DENOMINATOR:
            self.multiple, self.is_whole = 1, False
        roots = 1 + (run.game == "batch") - sum(rule.fewer_roots for rule in rules)
        self._squared = run.agents**roots * self.multiple**2
        self.unit = math.sqrt(self._squared)
        self._lead = 1 if run.strategies == 2 else 2

    def _first_lead(self, q0: Any) -> np.ndarray:
        for rule, value in self._run.variants.items():
            q0 = rule.start(value, q0)
        return per_agent(q0, self._run.agents)

    def start(self, q0: Any) -> np.ndarray:
        agents, q0 = self._run.agents, self._first_lead(q0)
        if self.is_whole:
            first = whole_start(
                q0[0] if len(q0) == 1 else q0, agents, self._lead**2 * self._squared
            )
        else:
            scaled = q0.astype(float).clip(-1e250, 1e250) * (self._lead * self.unit)
            first = np.broadcast_to(scaled, agents)
        return first if self._lead == 1 else np.pad(first, (0, (self._run.strategies - 1) * agents))

    def reader(self, q0: Any) -> Callable[[np.ndarray], np.ndarray]:
        """From `Engine.leads`, or rows of them, to q. As a q0, that gives the same leads again."""
        agents, unit = self._run.agents, self._lead * self.unit
        if not self.is_whole:
            return lambda leads: leads / unit
        lost = self._first_lead(q0).astype(float) - self.start(q0)[:agents] / unit
        lost[np.abs(lost) < 1e-9 / unit] = 0
        # A float stands for its shortest decimal. That is exact for these leads, and the others
        # must keep some last digits clear of the edges of their cell.
        is_rational = math.isqrt(self._squared) ** 2 == self._squared
        short = round(unit) // math.gcd(round(unit), 10**9) if is_rational else 2**62

        def read(leads: np.ndarray) -> np.ndarray:
            edge = leads / unit
            clear = 4 * np.spacing(np.abs(edge) + 1 / unit)
            low = np.where((leads % short == 0) & (np.abs(edge) < 1e5), edge, edge + clear)
            inside = np.clip(edge + lost, low, (leads + 1) / unit - clear)
            return np.where(np.abs(leads) < 2**46, inside, edge + lost)

        return read
