"""This module gives the effective agent's first time step in closed form (sec:first).

At N = infinity, one effective agent with a Gaussian noise stands for all N, and alpha = p / N is
the number of values of the information per agent. Its valuation q starts at q0, and its spin
s = sgn(q) says which strategy it plays. C(t, t') is the mean of s(t) s(t'), G(t, t') is the
response of s(t) to a field on q in step t', and Sigma is the covariance of the noise.
"""

import math
from typing import Any

import attrs
from numpy.typing import ArrayLike

from minority_game.inputs.values import real
from minority_game.parameters import ALPHA_RANGE
from minority_game.pickling import pickled_by_field
from minority_game.theory.broadcasting import ClosedFormResult, apply_elementwise


@pickled_by_field
@attrs.frozen(kw_only=True, repr=False)
class FirstSteps(ClosedFormResult):
    """Holds the first step at N = infinity. Each field is a number, or an array of them.

    Attributes:
        c10: the mean over agents of s(1) s(0).
        g10: the response of s(1) to a small addition to q in step 0.
        noise00, noise10, noise11: the covariance Sigma of the effective agent's noise, at these
            two times. It is twice the covariance of the bids.

    Example:
        >>> mg.theory.first_steps(1).noise00
        2.0
    """

    c10: Any
    g10: Any
    noise00: Any
    noise10: Any
    noise11: Any


def first_steps(alpha: ArrayLike, q0: ArrayLike = 0.0) -> FirstSteps:
    """Returns the closed forms for the first step, when every agent starts at q0.

    They are the correlation C_10, the response G_10, and the noise covariance Sigma at the times 0
    and 1. Arrays of alpha and q0 are broadcast, and each field of the result has their shape.

    Args:
        alpha: p / N.
        q0: the initial valuation.

    Example:
        >>> round(mg.theory.first_steps(alpha=1, q0=0).c10, 4)
        -0.5205
    """
    return apply_elementwise(_scalar_first_steps, result_type=FirstSteps, alpha=alpha, q0=q0)


def _scalar_first_steps(alpha: Any, q0: Any) -> FirstSteps:
    """Computes C_10, G_10 and the noise covariance Sigma for one alpha and one q0.

    s(0) q(1) is Gaussian with mean |q0| - alpha and variance alpha Sigma_00 = 2 alpha. C_10 is the
    mean of its sign, and G_10 is twice its density at zero. Equation 18 (eq:noise_covariance) gives
    Sigma = (1 + G)^-1 D (1 + G^T)^-1, where D_tt' = 1 + C_tt'. Row 1 of (1 + G)^-1 is (-G_10, 1).
    """
    alpha, q0 = real("alpha", alpha, *ALPHA_RANGE), real("q0", q0)
    scaled_mean = (abs(q0) - alpha) / (2 * math.sqrt(alpha))
    c10 = math.erf(scaled_mean)
    g10 = math.exp(-scaled_mean * scaled_mean) / math.sqrt(math.pi * alpha)
    d10 = math.erfc(-scaled_mean)  # This is 1 + C_10, without the cancellation at large alpha.
    return FirstSteps(
        c10=c10, g10=g10, noise00=2.0, noise10=d10 - 2 * g10, noise11=2 - 2 * g10 * (d10 - g10)
    )
