"""Turns the initial valuation q0 into the integers that the engines start from.

A scaled valuation moves in whole steps and only its sign counts, so rounding its start down
changes no choice.
"""

import functools
import math
from collections.abc import Hashable
from fractions import Fraction
from typing import Any

import numpy as np

from minority_game.errors import InputError
from minority_game.values import as_typed, real

# `check_exact` keeps a run from moving a valuation this far, so larger starts all act alike.
_NEVER_CROSSES = 2**61


def floor_scaled(q0: Fraction, scale_squared: int) -> int:
    """floor(q0 * sqrt(scale_squared)) without rounding error."""
    square = q0**2 * scale_squared
    root = math.isqrt(math.floor(square))
    floor = root if q0 >= 0 else -root - (root**2 != square)
    return max(-_NEVER_CROSSES, min(_NEVER_CROSSES, floor))


def batch_start(q0: Any, agents: int) -> np.ndarray:
    """floor(N q0) for each agent, from one number or one per agent. It is read-only."""
    allowed = f"it must be one number, or {agents} numbers (one per agent)"
    try:
        values = np.asarray(q0)
    except ValueError:
        raise InputError(f"q0 has rows of unequal length: {allowed}") from None
    if values.shape not in ((), (agents,)):
        raise InputError(f"q0 has shape {values.shape}: {allowed}")
    values = values.reshape(-1)
    start, doubtful = np.zeros(len(values), np.int64), np.ones(len(values), bool)
    if values.dtype in (np.float32, np.float64):
        # Floats give the right floor except very near a whole number, and are far quicker.
        scaled = np.nan_to_num(values.astype(float).clip(-1e9, 1e9)) * agents
        doubtful = abs(scaled - scaled.round()) <= 1e-6 * abs(scaled)
        start = np.floor(scaled).astype(np.int64)

    @functools.lru_cache(maxsize=1024, typed=True)
    def exactly(value: object) -> int:
        return floor_scaled(as_typed(real("q0", value)), agents**2)

    start[doubtful] = [exactly(v if isinstance(v, Hashable) else str(v)) for v in values[doubtful]]
    return np.broadcast_to(start, agents)
