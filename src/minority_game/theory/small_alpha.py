"""The paper's two stationary states as alpha tends to 0."""

import math
from typing import Any

from numpy.typing import ArrayLike
from scipy.integrate import quad

from minority_game.inputs.values import real
from minority_game.parameters import ALPHA_RANGE
from minority_game.theory.broadcasting import elementwise
from minority_game.theory.numerics import root


def q_c() -> float:
    """The largest initial valuation at which the volatile state exists, (2 pi e)^(-1/2).

    Example:
        >>> round(mg.theory.q_c(), 4)
        0.242
    """
    return 1 / math.sqrt(2 * math.pi * math.e)


def transcendental_roots(q0: ArrayLike) -> Any:
    """Both roots y of 2 q0^2 = y exp(-y) / pi, the paper's equation 59 (eq:transcendental).

    The smaller one gives the amplitude of the volatile state at small alpha.

    Args:
        q0: the initial valuation. Above q_c in size there is no root, and the result is None.

    Example:
        >>> [round(y, 3) for y in mg.theory.transcendental_roots(0.2)]
        [0.36, 2.143]
    """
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
    """sigma sqrt(alpha) and the frozen share phi0 of the volatile state, as alpha tends to 0.

    They follow from the paper's equations 59 and 60 (eq:transcendental, eq:ficklephi), with the
    root that reaches q0 = 0. The result is None where there is no such state.

    Args:
        q0: the initial valuation.
        width: Lambda, the spread between agents of the part of q that does not oscillate.

    Example:
        >>> [round(x, 3) for x in mg.theory.volatile_state(0, 0)]
        [0.564, 0.0]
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
    """The volatility when most agents switch in every step: equation 61 (eq:simplesigma).

    It is cos(pi phi0 / 2) / sqrt(pi alpha), and holds for small alpha and q0 near 0.

    Args:
        alpha: p / N.
        phi0: the share of frozen agents, which must be measured.

    Example:
        >>> round(mg.theory.sigma_high(0.01, 0), 2)
        5.64
    """
    return elementwise(_sigma_high, float, alpha=alpha, phi0=phi0)


def _sigma_high(alpha: Any, phi0: Any) -> float:
    alpha, phi0 = real("alpha", alpha, *ALPHA_RANGE), real("phi0", phi0, 0, 1)
    return math.cos(math.pi * phi0 / 2) / math.sqrt(math.pi * alpha)


def sigma_low(alpha: ArrayLike, kappa: ArrayLike) -> Any:
    """The paper's estimate of the volatility when nearly all agents are frozen.

    It is sqrt(kappa alpha / 2), equation 62 (eq:simplesigmafrozen), and is meant for small alpha
    and a large q0. Games lie above it, by a factor that grows slowly as alpha falls.

    Args:
        alpha: p / N.
        kappa: the share of agents who still switch, over alpha. It tends to 1 at large q0.

    Example:
        >>> round(mg.theory.sigma_low(0.02, 1), 2)
        0.1
    """
    return elementwise(_sigma_low, float, alpha=alpha, kappa=kappa)


def _sigma_low(alpha: Any, kappa: Any) -> float:
    return math.sqrt(real("kappa", kappa, 0, 1e12) * real("alpha", alpha, *ALPHA_RANGE) / 2)
