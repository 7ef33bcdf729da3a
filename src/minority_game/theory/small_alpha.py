"""This module gives the paper's two stationary states in the limit of small alpha.

The paper is Heimel and Coolen's, and alpha = p / N is the number of values of the information per
agent. An agent picks one of two strategies by the sign of its valuation q, which starts at q0. In
the volatile state, which needs |q0| <= q_c, many agents switch in every step and the volatility
sigma is large. In the other, nearly all are frozen: they never switch. phi and phi0 are the frozen
share, and `width` is the spread between agents of the part of q that does not oscillate.

The public functions also take arrays, which they broadcast. NaN then takes the place of None.
"""

import math
from typing import Any

from numpy.typing import ArrayLike
from scipy.integrate import quad

from minority_game.inputs.values import equals_up_to_rounding, real
from minority_game.parameters import ALPHA_RANGE
from minority_game.theory.broadcasting import apply_elementwise
from minority_game.theory.numerics import find_root


def q_c() -> float:
    """Returns the largest initial valuation at which the volatile state exists, (2 pi e)^(-1/2).

    Example:
        >>> round(mg.theory.q_c(), 4)
        0.242
    """
    return 1 / math.sqrt(2 * math.pi * math.e)


def transcendental_roots(q0: ArrayLike) -> Any:
    """Returns both roots y of 2 q0^2 = y exp(-y) / pi, which is equation 59 (eq:transcendental).

    The smaller one gives the amplitude of the volatile state at small alpha.

    Args:
        q0: the initial valuation. Above q_c in size there is no root, and the result is None.

    Example:
        >>> [round(y, 3) for y in mg.theory.transcendental_roots(0.2)]
        [0.36, 2.143]
    """
    return apply_elementwise(_scalar_roots, result_type=tuple, q0=q0)


def _scalar_roots(q0: Any) -> tuple[float, float] | None:
    """Returns the smaller and the larger root y of 2 q0^2 = y exp(-y) / pi, or None above q_c."""
    abs_q0 = abs(real("q0", q0))
    if abs_q0 > q_c():
        return (1.0, 1.0) if equals_up_to_rounding(abs_q0, q_c()) else None
    if abs_q0 == 0:
        return 0.0, math.inf
    # The equation reads y - 1 - log(y) = gap. Solved for log(y), it stays accurate near q_c.
    gap = -2 * math.log(abs_q0 / q_c())

    def residual(log_y: float) -> float:
        """Returns y - 1 - log(y) - gap, which is negative only between the two roots."""
        return math.expm1(log_y) - log_y - gap

    smaller_root = math.exp(find_root(residual, -gap - 2, 0))
    larger_root = math.exp(find_root(residual, 0, math.log(2 * gap + 4)))
    return smaller_root, larger_root


def volatile_state(q0: ArrayLike, width: ArrayLike) -> Any:
    """Returns sigma sqrt(alpha) and the frozen share phi0 of the volatile state, at small alpha.

    They follow from the paper's equations 59 and 60 (eq:transcendental, eq:ficklephi), with the
    smaller of the `transcendental_roots`, and hold as alpha tends to 0. The result is None where
    there is no such state.

    Args:
        q0: the initial valuation.
        width: Lambda, the spread between agents of the part of q that does not oscillate.

    Example:
        >>> [round(x, 3) for x in mg.theory.volatile_state(0, 0)]
        [0.564, 0.0]
    """
    return apply_elementwise(_scalar_volatile_state, result_type=tuple, q0=q0, width=width)


def _scalar_volatile_state(q0: Any, width: Any) -> tuple[float, float] | None:
    """Returns sigma sqrt(alpha) and the frozen share phi0 for one q0 and width, or None.

    Equation 59 (eq:transcendental) gives alpha sigma^2 = exp(-y) / pi - 2 width^2, with its smaller
    root y. By equation 60 (eq:ficklephi), phi0 is the mean over a standard normal z of
    erf(|q0 + width z| / (sigma sqrt(alpha))).
    """
    q0, width = real("q0", q0), real("width", width, low=0, high=1e12)
    roots = _scalar_roots(q0)
    if roots is None:
        return None
    smaller_root, _ = roots
    amplitude_squared = math.exp(-smaller_root) / math.pi - 2 * width**2
    if amplitude_squared <= 0:
        return None
    amplitude = math.sqrt(amplitude_squared)

    def integrand(z: float) -> float:
        return math.erf(abs(q0 + width * z) / amplitude) * math.exp(-z * z / 2)

    # The absolute value has a kink, which the quadrature must know of if it lies in the range.
    kinks = [-q0 / width] if abs(q0) < 10 * width else None
    integral, _ = quad(integrand, -10, 10, points=kinks, epsabs=1e-12, epsrel=1e-12)
    return amplitude, integral / math.sqrt(2 * math.pi)


def sigma_high(alpha: ArrayLike, phi0: ArrayLike) -> Any:
    """Returns the volatility when most agents switch in every step.

    It is cos(pi phi0 / 2) / sqrt(pi alpha), equation 61 (eq:simplesigma), and holds for small alpha
    and q0 near 0.

    Args:
        alpha: p / N.
        phi0: the share of frozen agents, which must be measured.

    Example:
        >>> round(mg.theory.sigma_high(0.01, 0), 2)
        5.64
    """
    return apply_elementwise(_scalar_sigma_high, result_type=float, alpha=alpha, phi0=phi0)


def _scalar_sigma_high(alpha: Any, phi0: Any) -> float:
    """Returns sigma by equation 61 (eq:simplesigma), for one alpha and one frozen share phi0."""
    alpha, phi0 = real("alpha", alpha, *ALPHA_RANGE), real("phi0", phi0, low=0, high=1)
    return math.cos(math.pi * phi0 / 2) / math.sqrt(math.pi * alpha)


def sigma_low(alpha: ArrayLike, kappa: ArrayLike) -> Any:
    """Returns the paper's estimate of the volatility when nearly all agents are frozen.

    It is sqrt(kappa alpha / 2), equation 62 (eq:simplesigmafrozen), and is meant for small alpha
    and a large q0. Games lie above it, by a factor that grows slowly as alpha falls.

    Args:
        alpha: p / N.
        kappa: the share of agents who still switch, over alpha. It tends to 1 at large q0.

    Example:
        >>> round(mg.theory.sigma_low(0.02, 1), 2)
        0.1
    """
    return apply_elementwise(_scalar_sigma_low, result_type=float, alpha=alpha, kappa=kappa)


def _scalar_sigma_low(alpha: Any, kappa: Any) -> float:
    """Returns sigma by equation 62 (eq:simplesigmafrozen), where kappa = (1 - phi) / alpha."""
    kappa, alpha = real("kappa", kappa, low=0, high=1e12), real("alpha", alpha, *ALPHA_RANGE)
    return math.sqrt(kappa * alpha / 2)
