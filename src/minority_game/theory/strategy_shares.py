"""The shares of time that an agent gives to its S strategies. docs/theory.md derives them.

They are the point of the simplex that is nearest to w z, for a vector z of normal numbers.
"""

import functools
import math
from typing import Any, NamedTuple

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.special import gammainc, ndtr

_POINTS = 2**15
_Z = np.linspace(-7, 7, 113)
_WEIGHTS = np.exp(-(_Z**2) / 2) / np.exp(-(_Z**2) / 2).sum()


class Shares(NamedTuple):
    square: float  # G, the mean of their squares' sum
    used: float  # n, the mean number above 0


def correlation_of_two(x: float) -> float:
    """eq:c in x = sqrt(alpha / 2(1 + c)). The incomplete gamma function avoids its cancellation."""
    return math.erfc(x) + float(gammainc(1.5, x * x)) / (2 * x * x)


@functools.cache
def tabulated(strategies: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """G and n on a grid of y = 1 / w.

    Strategy 1 is used if the others' leads over it sum to less than y. Given z_1 those leads are
    independent, so the law of their sum is a convolution.
    """
    cell = (6 * strategies + 16) / _POINTS
    y, spectrum = (np.arange(_POINTS) + 0.5) * cell, np.zeros(_POINTS // 2 + 1, complex)
    for z, weight in zip(_Z, _WEIGHTS, strict=True):
        spectrum += weight * np.fft.rfft(np.diff(ndtr(z + y), prepend=0)) ** (strategies - 1)
    more = strategies * np.cumsum(np.fft.irfft(spectrum)) - 1  # n - 1
    more *= (strategies - 1) / more[-1]
    # The integral of (n - 1) / y^3 from y on, taken in 1 / y, where the integrand is smooth.
    beyond = cumulative_trapezoid((more / y)[::-1], 1 / y[::-1], initial=0)[::-1]
    square = 1 / strategies + 2 * more / y**2 - 2 * beyond - (strategies - 1) / y[-1] ** 2
    # At small y those terms cancel. There a fickle agent uses two strategies, with a mean G of 2/3.
    first = max(10, round(0.08 / cell))
    ratio = np.interp(y[:first], [0, y[first]], [1 / 3, (1 - square[first]) / more[first]])
    square[:first] = 1 - ratio * more[:first]
    return np.append(0, y), np.append(1, square), np.append(1, 1 + more)


def shares(strategies: int, w: float) -> Shares:
    """With no strategies an agent tosses coins."""
    if strategies < 2:
        return Shares(strategies, 1)
    if strategies == 2:
        return Shares((1 + correlation_of_two(0.5 / w)) / 2, 1 + math.erf(0.5 / w))
    y, square, used = tabulated(strategies)
    if w * y[-1] < 1:
        return Shares(1 / strategies + (strategies - 1) * w * w, strategies)
    found: Any = (float(np.interp(1 / w, y, values)) for values in (square, used))
    return Shares(*found)


def frozen_share(strategies: int, w: float) -> float:
    """The chance that one strategy leads all others by 1 / w, and so is the only one used."""
    return strategies * float(_WEIGHTS @ ndtr(_Z - 1 / w) ** (strategies - 1))
