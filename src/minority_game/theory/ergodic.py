"""The stationary state without anomalous response, which is exact above alpha_c."""

import functools
import math
from collections.abc import Callable

import attrs
from scipy.optimize import brentq
from scipy.special import gammainc

from minority_game.parameters import ALPHA_RANGE
from minority_game.values import real


@attrs.frozen(kw_only=True)
class Stationary:
    """Below alpha_c, c and phi are the formulas' continuation and the rest is None."""

    alpha: float
    c: float  # eq:c
    phi: float
    k: float | None = None  # eq:k
    sigma_approx: float | None = None  # eq:sigma4
    xi_infinity: float | None = None  # eq:asymp_correlations
    sigma_online: float | None = None  # eq:sigma4 with c in place of phi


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


def stationary(alpha: float) -> Stationary:
    """Solves eq:c, and gives what follows from it."""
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
        sigma_online=math.sqrt(persistent + (1 - c) / 2),
    )
