"""The game at small alpha as a map of one number, and the switch that the map predicts.

docs/theory.md derives it: every valuation is q0 + u(t) z_i, with z_i standard normal.
"""

import functools
import math
from collections.abc import Iterator
from typing import Any

from numpy.typing import ArrayLike

from minority_game.inputs.values import real
from minority_game.measure.branches import HIGH_BRANCH_D
from minority_game.parameters import ALPHA_RANGE
from minority_game.theory.broadcasting import elementwise

_STEPS = 2000
_PRECISION = 1e-6
# Above this the drift sqrt(2 alpha) outruns the largest pull, and no state is steady.
_LARGEST_ALPHA = 1 / math.pi


def _share_turned(u: float, q0: float) -> float:
    """The share of agents with q0 + u z < 0, signed like u."""
    return math.copysign(math.erfc(q0 / (math.sqrt(2) * abs(u))) / 2, u) if u else 0.0


def _late_steps(alpha: float, q0: float) -> Iterator[tuple[float, float]]:
    """u before and after each step of the second half, from a uniform start."""
    drift, pull = math.sqrt(2 * alpha), math.sqrt(2 / math.pi)
    u = drift
    for t in range(_STEPS):
        before = u
        u += drift - (math.copysign(pull * math.exp(-0.5 * (q0 / u) ** 2), u) if u else 0.0)
        if 2 * t >= _STEPS:
            yield before, u


def oscillation(alpha: float, q0: float) -> float:
    """The map's d: the share of agents who switch in a step."""
    steps = _late_steps(alpha, q0)
    switching = sum(abs(_share_turned(u, q0) - _share_turned(before, q0)) for before, u in steps)
    return 2 * switching / _STEPS


def volatility(alpha: float, q0: float) -> float:
    """The map's sigma. A step moves u by sqrt(2 alpha) times that step's sigma."""
    return math.sqrt(
        sum((u - before) ** 2 for before, u in _late_steps(alpha, q0)) / _STEPS / alpha
    )


def calm_threshold(alpha: ArrayLike) -> Any:
    """The |q0| under which the calm state is unstable: sqrt(alpha / 2) ln(1 / pi alpha)^(3/2).

    It comes from the same map as `switch`. Between the two, the volatility is of order 1.

    Args:
        alpha: p / N. From 1 / pi on the map has no calm state, and the result is None.

    Example:
        >>> round(mg.theory.calm_threshold(1e-4), 3)
        0.162
    """
    return elementwise(_calm_threshold, float, alpha=alpha)


def _calm_threshold(alpha: Any) -> float | None:
    if (alpha := real("alpha", alpha, *ALPHA_RANGE)) >= _LARGEST_ALPHA:
        return None
    return math.sqrt(alpha / 2) * math.log(1 / (math.pi * alpha)) ** 1.5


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
    """The |q0| below which a market whose agents all start at q0 begins to oscillate.

    It comes from a map of one variable, which is meant for small alpha (docs/theory.md).

    Args:
        alpha: p / N. The result is None where the map never oscillates.

    Example:
        >>> round(mg.theory.switch(1e-4), 3)
        0.07
    """
    return elementwise(_switch, float, alpha=alpha)
