"""The calm state below alpha_c, which a strong initial bias leads to. docs/theory.md derives it."""

import math
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from minority_game.inputs.values import real
from minority_game.parameters import ALPHA_RANGE
from minority_game.theory.broadcasting import Record, elementwise
from minority_game.theory.ergodic_state import alpha_c
from minority_game.theory.numerics import clipped, root


@attrs.frozen(kw_only=True, repr=False)
class Calm(Record):
    """The state that q0 = infinity leads to. Above alpha_c, all but `alpha` are None.

    An agent's mean spin is m = clip(h + w z, -1, 1), with z normal and w^2 = (1 + c) / alpha.

    Attributes:
        alpha: p / N.
        c: the persistent correlation, the mean of m^2.
        phi: the share of frozen agents, which is 1 - alpha.
        mean_spin: the mean of m, which is what remains of the bias.
        h: the shift in that law.

    Example:
        >>> round(mg.theory.calm(0.1).mean_spin, 4)
        0.7216
    """

    alpha: Any
    c: Any = None
    phi: Any = None
    mean_spin: Any = None
    h: Any = None


def calm(alpha: ArrayLike) -> Calm:
    """The stationary state below alpha_c, when all agents start with a very large valuation q0.

    The agents then keep to their first strategies as far as an unpredictable market allows.
    This solution is not in the paper.

    Args:
        alpha: p / N.

    Example:
        >>> state = mg.theory.calm(0.1)
        >>> round(state.c, 4), state.phi
        (0.9334, 0.9)
    """
    return elementwise(_calm, Calm, alpha=alpha)


def _calm(alpha: Any) -> Calm:
    if (alpha := real("alpha", alpha, *ALPHA_RANGE)) > alpha_c():
        return Calm(alpha=alpha)

    def law(c: float) -> tuple[float, float]:
        """The h and w at which a share alpha is fickle, or the nearest."""
        w = math.sqrt((1 + c) / alpha)
        if clipped(0, w, -1, 1)[0] <= alpha:
            return 0.0, w
        return root(lambda h: clipped(h, w, -1, 1)[0] - alpha, 0, 9 * w), w

    c = root(lambda c: clipped(*law(c), -1, 1)[2] - c, 0.5, 1)
    h, w = law(c)
    return Calm(alpha=alpha, c=c, phi=1 - alpha, mean_spin=max(0.0, clipped(h, w, -1, 1)[1]), h=h)


def scaled_variance(alpha: Any) -> Any:
    """sigma^2 / alpha of the calm state at small alpha, by the argument in docs/theory.md."""
    return (2 - np.log(np.pi * alpha)) / 6
