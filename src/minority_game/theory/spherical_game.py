"""The stationary state of the spherical game (docs/games.md)."""

import math
from typing import Any

import attrs
from numpy.typing import ArrayLike

from minority_game.inputs.values import real
from minority_game.parameters import ALPHA_RANGE
from minority_game.theory.broadcasting import Record, elementwise
from minority_game.variants import VARIANTS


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
