"""This module computes how an agent divides its time among its S strategies.

In the stationary state an agent plays strategy s for a share pi_s of the time. The vector pi is
the point of the simplex (pi_s >= 0, with sum 1) that is nearest to w z. Here z holds S standard
normal numbers. The "relative noise" w is the size of the other agents' effect on its scores,
divided by the effect of its own bids. G is the mean over z of |pi|^2, and n is the mean number of
strategies with pi_s > 0. The section "More strategies" of docs/theory.md derives the formulas.
"""

import functools
import math
from typing import NamedTuple

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.special import gammainc, ndtr

_TABLE_SIZE = 2**15
# A sum over these nodes with these weights is the mean over a standard normal variable.
_NORMAL_NODES = np.linspace(-7, 7, 113)
_NORMAL_WEIGHTS = np.exp(-(_NORMAL_NODES**2) / 2) / np.exp(-(_NORMAL_NODES**2) / 2).sum()


class ShareMoments(NamedTuple):
    """Holds two means over agents of the shares of time pi_s that they give to their strategies.

    Attributes:
        square_sum: G, the mean of the sum of pi_s^2.
        number_used: n, the mean number of strategies with pi_s > 0.
    """

    square_sum: float
    number_used: float


def two_strategy_correlation(v: float) -> float:
    """Returns the persistent correlation c of agents with two strategies, by equation 26 (eq:c).

    c is the mean of (pi_1 - pi_2)^2, and erfc(v) is the share of agents who use only one strategy.
    In terms of the relative noise, v = 1 / (2 w). In the paper's game of N agents and alpha N
    values of the information, v = sqrt(alpha / (2 (1 + c))).
    """
    # The incomplete gamma function replaces a difference of two terms that cancel at small v.
    return math.erfc(v) + float(gammainc(1.5, v * v)) / (2 * v * v)


@functools.cache
def tabulate_share_moments(strategies: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Returns a grid of y = 1 / w that starts at 0, and the values of G and of n on that grid.

    Strategy 1 is used if the others' leads over it, max(z_s - z_1, 0), sum to less than y. Given
    z_1 those leads are independent, so the distribution of their sum is a convolution. That gives
    n, and then G(w) = 1 / S + 2 w^2 (n(w) - 1) - 2 (the integral of u (n(u) - 1) from 0 to w).
    """
    # The grid is so long that the sum of the S - 1 leads hardly ever exceeds it.
    spacing = (6 * strategies + 16) / _TABLE_SIZE
    y = (np.arange(_TABLE_SIZE) + 0.5) * spacing
    spectrum_of_sum = np.zeros(_TABLE_SIZE // 2 + 1, complex)
    for z, weight in zip(_NORMAL_NODES, _NORMAL_WEIGHTS, strict=True):
        lead_distribution = np.diff(ndtr(z + y), prepend=0)
        spectrum_of_sum += weight * np.fft.rfft(lead_distribution) ** (strategies - 1)
    n_minus_1 = strategies * np.cumsum(np.fft.irfft(spectrum_of_sum)) - 1
    n_minus_1 *= (strategies - 1) / n_minus_1[-1]  # At the grid's end all S strategies are used.

    # The integral is taken in u = 1 / y, where its integrand is smooth.
    integral = cumulative_trapezoid((n_minus_1 / y)[::-1], 1 / y[::-1], initial=0)[::-1]
    beyond_grid = (strategies - 1) / y[-1] ** 2
    square_sum = 1 / strategies + 2 * n_minus_1 / y**2 - 2 * integral - beyond_grid

    # At small y those terms cancel, so the ratio (1 - G) / (n - 1) is interpolated instead. It
    # tends to 1/3, because an agent who still switches then uses two strategies, with G = 2/3.
    cut = max(10, round(0.08 / spacing))
    ratio_at_cut = (1 - square_sum[cut]) / n_minus_1[cut]
    ratio = np.interp(y[:cut], [0, y[cut]], [1 / 3, ratio_at_cut])
    square_sum[:cut] = 1 - ratio * n_minus_1[:cut]
    return np.append(0, y), np.append(1, square_sum), np.append(1, 1 + n_minus_1)


def share_moments(strategies: int, w: float) -> ShareMoments:
    """Returns G and n for agents with that many strategies, at the relative noise w.

    An agent with no strategies tosses coins, and has G = 0 and n = 1.
    """
    if strategies < 2:
        return ShareMoments(square_sum=strategies, number_used=1)
    if strategies == 2:
        v = 0.5 / w
        return ShareMoments((1 + two_strategy_correlation(v)) / 2, 1 + math.erf(v))
    y, square_sum, number_used = tabulate_share_moments(strategies)
    if w * y[-1] < 1:  # Beyond the end of the table, every agent uses all its strategies.
        return ShareMoments(1 / strategies + (strategies - 1) * w * w, strategies)
    return ShareMoments(
        float(np.interp(1 / w, y, square_sum)), float(np.interp(1 / w, y, number_used))
    )


def frozen_share(strategies: int, w: float) -> float:
    """Returns phi, the share of agents who use only one strategy, at the relative noise w.

    It is the probability that one of the S normal numbers z_s leads all others by 1 / w.
    """
    chance_to_lead_all = ndtr(_NORMAL_NODES - 1 / w) ** (strategies - 1)
    return strategies * float(_NORMAL_WEIGHTS @ chance_to_lead_all)
