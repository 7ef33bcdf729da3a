"""Roots, and the moments of a clipped normal variable."""

import math
from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(48)


def root(function: Callable[[float], float], low: float, high: float) -> float:
    """A bracketed root, to the last digits of a float."""
    return float(brentq(function, low, high, xtol=1e-300, rtol=1e-15, maxiter=500))


def root_above(function: Callable[[float], float], low: float) -> float:
    """Where a function first falls to 0, beyond a `low` that is above 0 itself."""
    if function(low) <= 0:
        return low
    while function(2 * low) > 0:
        low *= 2
    return root(function, low, 2 * low)


def clipped(mean: float, spread: float, low: float, high: float) -> tuple[float, float, float]:
    """For m = clip(mean + spread z, low, high): the chance that it is inside, <m> and <m^2>."""
    start, end = (low - mean) / spread, (high - mean) / spread
    below, above = float(ndtr(start)), float(ndtr(-end))
    # By quadrature, since the closed form cancels when the spread is large.
    first, last = (start, end) if end - start < 20 else (max(start, -10), min(end, 10))
    half = max(0.0, last - first) / 2
    offsets = half * (_NODES + 1)
    weights = half * _WEIGHTS * np.exp(-0.5 * (first + offsets) ** 2) / math.sqrt(2 * math.pi)
    m = low + spread * (first - start + offsets)
    inside, one, two = (math.fsum(weights * m**power) for power in range(3))
    return inside, one + low * below + high * above, two + low**2 * below + high**2 * above
