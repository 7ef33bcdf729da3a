"""This module finds roots, and computes the moments of a clipped normal variable."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr

# These define the Gauss-Legendre quadrature on the interval from -1 to 1.
_LEGENDRE_NODES, _LEGENDRE_WEIGHTS = np.polynomial.legendre.leggauss(48)


def find_root(function: Callable[[float], float], low: float, high: float) -> float:
    """Returns a root between `low` and `high`, to the last digits of a float.

    The function must not have the same sign at both ends.
    """
    return float(brentq(function, low, high, xtol=1e-300, rtol=1e-15, maxiter=500))


def find_root_above(function: Callable[[float], float], low: float) -> float:
    """Returns the point above `low` at which a function falls to 0.

    The search doubles `low`, which must be positive, until it brackets a root. If the function is
    not positive at `low`, the result is `low` itself.
    """
    if function(low) <= 0:
        return low
    while function(2 * low) > 0:
        low *= 2
    return find_root(function, low, 2 * low)


class ClippedMoments(NamedTuple):
    """Holds the statistics of a normal variable m that is clipped to an interval.

    Attributes:
        inside: the probability that m lies strictly inside the interval.
        mean: the mean of m.
        mean_square: the mean of m^2.
    """

    inside: float
    mean: float
    mean_square: float


def clipped_normal_moments(centre: float, spread: float, low: float, high: float) -> ClippedMoments:
    """Returns the statistics of m = clip(centre + spread z, low, high), for a standard normal z."""
    z_low, z_high = (low - centre) / spread, (high - centre) / spread
    chance_of_low, chance_of_high = float(ndtr(z_low)), float(ndtr(-z_high))

    # The inside is integrated numerically, since its closed form loses digits at a large spread.
    if z_high - z_low < 20:
        z_start, z_end = z_low, z_high
    else:  # The nodes must resolve the density, which is negligible beyond |z| = 10.
        z_start, z_end = max(z_low, -10), min(z_high, 10)
    half_length = max(0.0, z_end - z_start) / 2
    offsets = half_length * (_LEGENDRE_NODES + 1)
    gaussian = np.exp(-0.5 * (z_start + offsets) ** 2)
    weights = half_length * _LEGENDRE_WEIGHTS * gaussian / math.sqrt(2 * math.pi)
    m = low + spread * (z_start - z_low + offsets)
    inside, first_moment, second_moment = (math.fsum(weights * m**power) for power in range(3))
    return ClippedMoments(
        inside=inside,
        mean=first_moment + low * chance_of_low + high * chance_of_high,
        mean_square=second_moment + low**2 * chance_of_low + high**2 * chance_of_high,
    )
