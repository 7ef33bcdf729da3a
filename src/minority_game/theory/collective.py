"""The game at small alpha as a map of one number, and the switch that the map predicts.

docs/theory.md derives it: every valuation is q0 + u(t) z_i, with z_i standard normal.
"""

import functools
import math
from typing import Any

from numpy.typing import ArrayLike

from minority_game.branches import HIGH_BRANCH_D
from minority_game.parameters import ALPHA_RANGE
from minority_game.theory.arrays import elementwise
from minority_game.values import real

_STEPS = 2000
_PRECISION = 1e-6
# Above this the drift sqrt(2 alpha) outruns the largest pull, and no state is steady.
_LARGEST_ALPHA = 1 / math.pi


def _share_turned(u: float, q0: float) -> float:
    """The share of agents with q0 + u z < 0, signed like u."""
    return math.copysign(math.erfc(q0 / (math.sqrt(2) * abs(u))) / 2, u) if u else 0.0


def oscillation(alpha: float, q0: float) -> float:
    """The map's d: the share of agents who switch in a step, long after a uniform start."""
    drift, pull = math.sqrt(2 * alpha), math.sqrt(2 / math.pi)
    u, switching = drift, 0.0
    for t in range(_STEPS):
        before = u
        u += drift - (math.copysign(pull * math.exp(-0.5 * (q0 / u) ** 2), u) if u else 0.0)
        if 2 * t >= _STEPS:
            switching += abs(_share_turned(u, q0) - _share_turned(before, q0))
    return 2 * switching / _STEPS


def _switch(alpha: Any) -> float | None:
    return _highest_edge(real("alpha", alpha, *ALPHA_RANGE))


@functools.lru_cache
def _highest_edge(alpha: float) -> float | None:
    if alpha >= _LARGEST_ALPHA:
        return None
    high = 1.0
    while oscillation(alpha, low := 0.9 * high) <= HIGH_BRANCH_D:
        if low < 0.1 * math.sqrt(alpha):
            return None
        high = low
    while high - low > _PRECISION * high:
        middle = (low + high) / 2
        low, high = (middle, high) if oscillation(alpha, middle) > HIGH_BRANCH_D else (low, middle)
    return (low + high) / 2


def switch(alpha: ArrayLike) -> Any:
    """The |q0| below which a uniform start reaches the oscillation, by the map.

    The map is exact as alpha tends to 0. None where it never oscillates.
    """
    return elementwise(_switch, float, alpha=alpha)
