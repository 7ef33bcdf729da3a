"""The stationary state of the grand canonical game (docs/games.md)."""

import math
from typing import Any

import attrs
from numpy.typing import ArrayLike

from minority_game.inputs.values import real
from minority_game.parameters import ALPHA_RANGE
from minority_game.theory.broadcasting import Record, elementwise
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
