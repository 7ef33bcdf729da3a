"""Turns the initial valuation q0 into the integers that the engines start from.

A scaled valuation moves in whole steps and only its sign counts, so rounding its start down
changes no choice.
"""

import math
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
    """floor(N q0) for each agent, from one number or one per agent."""
    allowed = f"it must be one number, or {agents} numbers (one per agent)"
    try:
        values = np.asarray(q0)
    except ValueError:
        raise InputError(f"q0 has rows of unequal length: {allowed}") from None
    if values.shape not in ((), (agents,)):
        raise InputError(f"q0 has shape {values.shape}: {allowed}")
    scaled = [floor_scaled(as_typed(real("q0", value)), agents**2) for value in values.flat]
    return np.broadcast_to(np.array(scaled, np.int64), agents).copy()
