"""The stationary state without anomalous response, which is exact above alpha_c."""

import functools
import math
from collections.abc import Callable
from typing import Any

import attrs
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import gammainc

from minority_game.parameters import ALPHA_RANGE
from minority_game.theory.arrays import elementwise
from minority_game.values import real


@attrs.frozen(kw_only=True)
class Stationary:
    """Below alpha_c, c and phi are the formulas' continuation, H is 0 and the rest is None.

    Each is a float, or an array of the shape of `alpha`.
    """

    alpha: Any
    c: Any  # eq:c
    phi: Any
    k: Any = None  # eq:k
    sigma_approx: Any = None  # eq:sigma4
    xi_infinity: Any = None  # eq:asymp_correlations
    sigma_online: Any = None  # eq:sigma4 with c in place of phi
    predictability: Any = 0.0  # H, which is xi_infinity above alpha_c


def root(function: Callable[[float], float], low: float, high: float) -> float:
    """A bracketed root, to the last digits of a float."""
    return float(brentq(function, low, high, xtol=1e-300, rtol=1e-15, maxiter=500))


def _c(x: float) -> float:
    """eq:c in x = sqrt(alpha / 2(1 + c)). The incomplete gamma function avoids its cancellation."""
    return math.erfc(x) + float(gammainc(1.5, x * x)) / (2 * x * x)


def _alpha(x: float) -> float:
    return 2 * x * x * (1 + _c(x))


@functools.cache
def alpha_c() -> float:
    """The alpha at which k diverges: there the fickle share, erf(x), equals alpha."""
    return math.erf(root(lambda x: _alpha(x) - math.erf(x), 0.1, 1))


def stationary(alpha: ArrayLike) -> Stationary:
    """Solves eq:c, and gives what follows from it."""
    return elementwise(_stationary, Stationary, alpha=alpha)


def _stationary(alpha: Any) -> Stationary:
    alpha = real("alpha", alpha, *ALPHA_RANGE)
    # 0 < c < 1 puts x between sqrt(alpha / 4) and sqrt(alpha / 2).
    x = root(lambda x: _alpha(x) - alpha, 0.4 * math.sqrt(alpha), 0.8 * math.sqrt(alpha))
    c, phi, fickle = _c(x), math.erfc(x), math.erf(x)
    if alpha <= max(fickle, alpha_c()):
        return Stationary(alpha=alpha, c=c, phi=phi)
    k = fickle / (alpha - fickle)
    persistent = (1 + c) / (2 * (1 + k) ** 2)
    return Stationary(
        alpha=alpha,
        c=c,
        phi=phi,
        k=k,
        sigma_approx=math.sqrt((1 + phi) / (2 * (1 + k) ** 2) + fickle / 2),
        xi_infinity=persistent,
        predictability=persistent,
        sigma_online=math.sqrt(persistent + (1 - c) / 2),
    )
