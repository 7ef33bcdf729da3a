"""The paper's two stationary states as alpha tends to 0."""

import math
from typing import Any

from numpy.typing import ArrayLike
from scipy.integrate import quad

from minority_game.parameters import ALPHA_RANGE
from minority_game.theory.arrays import elementwise
from minority_game.theory.ergodic import root
from minority_game.values import real


def q_c() -> float:
    """The largest |q0| at which eq:transcendental has a root, (2 pi e)^(-1/2)."""
    return 1 / math.sqrt(2 * math.pi * math.e)


def transcendental_roots(q0: ArrayLike) -> Any:
    """Both roots y of 2 q0^2 = y exp(-y) / pi (eq:transcendental), or None above q_c."""
    return elementwise(_roots, tuple, q0=q0)


def _roots(q0: Any) -> tuple[float, float] | None:
    size = abs(real("q0", q0))
    if size > q_c():
        return None
    if size == 0:
        return 0.0, math.inf
    # In u = log y the equation reads exp(u) - 1 - u = gap, which stays accurate near q_c.
    gap = -2 * math.log(size / q_c())

    def excess(u: float) -> float:
        return math.expm1(u) - u - gap

    return math.exp(root(excess, -gap - 2, 0)), math.exp(root(excess, 0, math.log(2 * gap + 4)))


def volatile_state(q0: ArrayLike, width: ArrayLike) -> Any:
    """sigma sqrt(alpha) and phi0 for Lambda = `width` (eq:transcendental, eq:ficklephi).

    It takes the smaller root, the one that reaches q0 = 0. None where there is no such state.
    """
    return elementwise(_volatile_state, tuple, q0=q0, width=width)


def _volatile_state(q0: Any, width: Any) -> tuple[float, float] | None:
    q0, width = real("q0", q0), real("width", width, 0, 1e12)
    roots = _roots(q0)
    if roots is None or (square := math.exp(-roots[0]) / math.pi - 2 * width**2) <= 0:
        return None
    scale = math.sqrt(square)

    def frozen(x: float) -> float:
        return math.erf(abs(q0 + width * x) / scale) * math.exp(-x * x / 2)

    kink = [-q0 / width] if abs(q0) < 10 * width else None
    area = quad(frozen, -10, 10, points=kink, epsabs=1e-12, epsrel=1e-12)[0]
    return scale, area / math.sqrt(2 * math.pi)


def sigma_high(alpha: ArrayLike, phi0: ArrayLike) -> Any:
    """The high-volatility law, eq:simplesigma."""
    return elementwise(_sigma_high, float, alpha=alpha, phi0=phi0)


def _sigma_high(alpha: Any, phi0: Any) -> float:
    alpha, phi0 = real("alpha", alpha, *ALPHA_RANGE), real("phi0", phi0, 0, 1)
    return math.cos(math.pi * phi0 / 2) / math.sqrt(math.pi * alpha)


def sigma_low(alpha: ArrayLike, kappa: ArrayLike) -> Any:
    """The low-volatility law, eq:simplesigmafrozen."""
    return elementwise(_sigma_low, float, alpha=alpha, kappa=kappa)


def _sigma_low(alpha: Any, kappa: Any) -> float:
    return math.sqrt(real("kappa", kappa, 0, 1e12) * real("alpha", alpha, *ALPHA_RANGE) / 2)
