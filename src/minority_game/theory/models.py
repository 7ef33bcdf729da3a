"""The stationary states of the grand canonical and the spherical game (docs/games.md)."""

import math
from typing import Any

import attrs
from numpy.typing import ArrayLike

from minority_game.inputs.values import real
from minority_game.parameters import ALPHA_RANGE
from minority_game.theory.arrays import Record, elementwise
from minority_game.theory.numerics import clipped, root, root_above
from minority_game.variants import VARIANTS


@attrs.frozen(kw_only=True, repr=False)
class GrandCanonical(Record):
    """The stationary state of the grand canonical game. m is a speculator's share of time active.

    Attributes:
        alpha: p / N, where N counts the speculators.
        ergodic: whether the solution holds. If not, H is 0 and the rest is None.
        active: the mean of m.
        c: the mean of m^2.
        phi: the share of speculators who always or never trade.
        k: the integrated response.
        predictability: H.
        sigma_online: an estimate of the on-line game's volatility. The batch game has none.

    Example:
        >>> mg.theory.grand_canonical([0.2, 0.3]).ergodic
        array([False,  True])
    """

    alpha: Any
    ergodic: Any
    active: Any = None
    c: Any = None
    phi: Any = None
    k: Any = None
    predictability: Any = 0.0
    sigma_online: Any = None


def grand_canonical(
    alpha: ArrayLike, *, threshold: ArrayLike = 0.0, producers: ArrayLike = 1.0
) -> GrandCanonical:
    """The stationary state of the game in which speculators trade only while it pays.

    Args:
        alpha: p / N.
        threshold, producers: as in `simulate`. Only a threshold of 0 has a critical point.

    Example:
        >>> round(mg.theory.grand_canonical(0.5, threshold=0.1).active, 4)
        0.2826
    """
    rules = {"threshold": threshold, "producers": producers}
    return elementwise(_grand_canonical, GrandCanonical, alpha=alpha, **rules)


def _grand_canonical(alpha: Any, **rules: Any) -> GrandCanonical:
    alpha = real("alpha", alpha, *ALPHA_RANGE)
    threshold, producers = (VARIANTS[name].read(name, value) for name, value in rules.items())

    def moments(k: float) -> tuple[float, float, float]:
        def at(c: float) -> tuple[float, float, float]:
            return clipped(-threshold * (1 + k), math.sqrt(producers + c / alpha), 0, 1)

        return at(root(lambda c: at(c)[2] - c, 0, 1 + 1e-9))

    if not threshold and moments(0)[0] >= alpha:
        return GrandCanonical(alpha=alpha, ergodic=False)

    def excess(k: float) -> float:
        return moments(k)[0] / alpha - k / (1 + k)

    k = root_above(excess, 1.0) if excess(1) > 0 else root(excess, 0, 1)
    fickle, active, c = moments(k)
    persistent = (alpha * producers + c) / (1 + k) ** 2
    return GrandCanonical(
        alpha=alpha,
        ergodic=True,
        active=active,
        c=c,
        phi=1 - fickle,
        k=k,
        predictability=persistent,
        sigma_online=math.sqrt(persistent + max(0, active - c)),
    )


@attrs.frozen(kw_only=True, repr=False)
class Spherical(Record):
    """The stationary state of the spherical game, which is exact in all its phases.

    Attributes:
        alpha: p / N.
        phase: "frozen", "oscillating", or "anomalous", which is frozen with an infinite k.
        c: the mean square of the steady part of q.
        d: the mean square of the part that alternates. c + d is the square of the radius.
        k: the integrated response.
        predictability: H.
        sigma: the volatility.

    Example:
        >>> mg.theory.spherical(1, radius=0.2).phase
        'frozen'
    """

    alpha: Any
    phase: Any
    c: Any
    d: Any
    k: Any
    predictability: Any
    sigma: Any


def spherical(alpha: ArrayLike, *, radius: ArrayLike = 1.0) -> Spherical:
    """The stationary state of the game in which the valuations themselves are the choices.

    Args:
        alpha: p / N.
        radius: as in `simulate`.

    Example:
        >>> round(mg.theory.spherical(1).sigma, 4)
        1.4608
    """
    return elementwise(_spherical, Spherical, alpha=alpha, radius=radius)


def _spherical(alpha: Any, radius: Any) -> Spherical:
    alpha, radius = real("alpha", alpha, *ALPHA_RANGE), VARIANTS["radius"].read("radius", radius)
    # The shrinking per step that an oscillation needs; a frozen state must have more.
    least = max(0.0, alpha + 2 * math.sqrt(alpha) - 1)
    x, c = radius / math.sqrt(alpha * (1 + radius**2)), radius**2
    if x < 1 and (1 - x) * (1 / x - alpha) >= least:
        phase, k = "frozen", x / (1 - x)
    elif least:
        half = (least + alpha - 1) / 2
        width = math.sqrt(half * half + least)
        phase, k = "oscillating", 1 / (half + width) if half > 0 else (width - half) / least
        share = alpha * (k / (1 + k)) ** 2
        c = min(c, share / (1 - share))
    else:
        phase, k = "anomalous", math.inf
    persistent, d = (1 + c) / (2 * (1 + k) ** 2), radius**2 - c
    sigma = math.sqrt(persistent + d * (1 + math.sqrt(alpha)) ** 2 / (2 * alpha))
    return Spherical(
        alpha=alpha, phase=phase, c=c, d=d, k=k, predictability=persistent, sigma=sigma
    )
