"""The stationary state without anomalous response, which is exact above alpha_c."""

import functools
import math
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from minority_game.inputs.values import real, refusal
from minority_game.moved import unpickle_with_defaults
from minority_game.parameters import ALPHA_RANGE
from minority_game.theory.broadcasting import Record, elementwise
from minority_game.theory.numerics import root, root_above
from minority_game.theory.strategy_shares import correlation_of_two, frozen_share, shares
from minority_game.variants import VARIANTS


def _has_response(state: "Stationary") -> Any:
    return state.k is not None and np.isfinite(state.k)


@unpickle_with_defaults
@attrs.frozen(kw_only=True, repr=False)
class Stationary(Record):
    """The stationary state at N = infinity. Each field is a number, or an array of them.

    Attributes:
        alpha: p / N.
        ergodic: whether the market forgets its start, so that this solution holds. Where it is
            False, the paper's game has c and phi only as the formulas' continuation, which no
            game follows. Other games have no c and phi there.
        c: the persistent correlation.
        phi: the share of frozen agents.
        k: the integrated response, which diverges at alpha_c.
        predictability: H. It is 0 below alpha_c, unless there is an impact.
        xi_infinity: the part of the bids' covariance that never decays. It equals H.
        sigma_approx: the paper's estimate of the batch game's volatility. It is None where it
            fails: for a negative impact, and for a similarity below 1/2 with little noise.
        sigma_online: the same estimate for the on-line game. With a negative impact or a
            similarity below 1/2, it is None unless alpha is large enough.

    Example:
        >>> mg.theory.stationary([0.1, 1]).ergodic
        array([False,  True])
    """

    alpha: Any
    c: Any
    phi: Any
    k: Any = None
    sigma_approx: Any = None
    xi_infinity: Any = None
    sigma_online: Any = None
    predictability: Any = 0.0
    ergodic: Any = attrs.Factory(_has_response, takes_self=True)


@attrs.frozen
class _Mix:
    """A mix of the three rules. docs/games.md has the equations, in which v is our x."""

    impact: float
    kept: float  # lambda: the mean of s sgn(q)
    similarity: float

    @classmethod
    def of(cls, **rules: Any) -> "_Mix":
        impact, noise, similarity = (VARIANTS[name].read(name, rules[name]) for name in rules)
        return cls(impact, math.erf(1 / (math.sqrt(2) * noise)) if noise else 1.0, similarity)

    @property
    def r(self) -> float:
        return self.similarity / (1 - self.similarity)

    def alpha_at(self, x: float) -> float:
        """Without an impact."""
        return 2 * x * x * (self.r / self.kept**2 + correlation_of_two(x))

    @functools.cached_property
    def critical_x(self) -> float:
        """Where `alpha_at` equals the fickle share erf(x)."""
        weight = self.r / self.kept**2
        if not weight:
            return math.inf
        return root(lambda x: x * (weight + math.erfc(x)) - math.exp(-x * x) / math.pi**0.5, 0, 30)

    @property
    def alpha_c(self) -> float | None:
        if not 0 <= self.impact < 1:
            return 0.0 if self.impact < 0 else None
        return math.erf(self.critical_x) / (1 - math.sqrt(self.impact)) ** 2

    def solve(self, alpha: float) -> tuple[float, float]:
        """x and k, above alpha_c."""
        if not self.similarity:  # nobody freezes
            half = (alpha * (1 - self.impact) - 1) / 2
            width = math.sqrt(max(0, half * half - alpha * self.impact))
            return math.inf, 1 / (half + width) if half > 0 else (
                half - width
            ) / alpha / self.impact

        def excess(x: float) -> float:
            g = math.sqrt(self.alpha_at(x) / alpha)
            return (1 - g) * (1 - math.erf(x) / (alpha * g)) - self.impact

        if self.impact:
            x = root_above(excess, self.critical_x)
        else:
            x = root_above(lambda x: alpha - self.alpha_at(x), self.critical_x)
        reach = math.sqrt(self.alpha_at(x) * alpha) if self.impact else alpha
        return x, math.erf(x) / (reach - math.erf(x)) if reach > math.erf(x) else math.inf


def _strategies(strategies: Any, rules: dict[str, Any]) -> int:
    count = int(VARIANTS["strategies"].read("strategies", strategies))
    for name, value in rules.items():
        if count > 2 and VARIANTS[name].read(name, value) != VARIANTS[name].default:
            reason = "as that rule is defined for two strategies"
            raise refusal("strategies", count, f"2 with {name} = {value}, {reason}")
    return count


@functools.cache
def _alpha_c_of_many(strategies: int) -> float:
    """There n - 1 = alpha = G / w^2."""

    def excess(w: float) -> float:
        square, used = shares(strategies, w)
        return square / w**2 - (used - 1)

    return shares(strategies, root(excess, 1e-4, 2)).used - 1


def _alpha_c(strategies: Any, **rules: Any) -> float | None:
    count = _strategies(strategies, rules)
    return _alpha_c_of_many(count) if count > 2 else _Mix.of(**rules).alpha_c


def _stationary_of_many(alpha: float, strategies: int) -> Stationary:
    if alpha <= _alpha_c_of_many(strategies):
        return Stationary(alpha=alpha, c=None, phi=None, ergodic=False)
    least = 0.9 / math.sqrt(alpha * strategies)  # G lies between 1 / S and 1
    w = root(lambda w: shares(strategies, w).square - alpha * w * w, least, 1.1 / math.sqrt(alpha))
    square, used = shares(strategies, w)
    x = (used - 1) / alpha
    persistent = square * (1 - x) ** 2
    return Stationary(
        alpha=alpha,
        c=(strategies * square - 1) / (strategies - 1),
        phi=frozen_share(strategies, w),
        k=x / (1 - x) if x < 1 else math.inf,
        xi_infinity=persistent,
        predictability=persistent,
        sigma_online=math.sqrt(persistent + 1 - square),
        ergodic=True,
    )


def alpha_c(
    *,
    impact: ArrayLike = 0.0,
    noise: ArrayLike = 0.0,
    similarity: ArrayLike = 0.5,
    strategies: ArrayLike = 2,
) -> Any:
    """The alpha above which the market forgets its start, and `stationary` holds.

    Args:
        impact, noise, similarity: as in `simulate`. The result is 0 for a negative impact, where
            the solution holds at every alpha, and None for an impact of 1, where it never does.
        strategies: S. More than 2 combine with none of those rules.

    Example:
        >>> round(mg.theory.alpha_c(), 4), round(mg.theory.alpha_c(impact=0.2), 4)
        (0.3374, 1.1042)
    """
    rules = {"impact": impact, "noise": noise, "similarity": similarity}
    return elementwise(_alpha_c, float, strategies=strategies, **rules)


def stationary(
    alpha: ArrayLike,
    *,
    impact: ArrayLike = 0.0,
    noise: ArrayLike = 0.0,
    similarity: ArrayLike = 0.5,
    strategies: ArrayLike = 2,
) -> Stationary:
    """The exact stationary state above alpha_c, for batch and on-line games.

    It follows from the paper's equation 26 (eq:c). Below alpha_c it does not describe any game:
    check the field `ergodic`.

    Args:
        alpha: p / N.
        impact, noise, similarity: as in `simulate`, in any mix. A temperature changes nothing.
        strategies: S. More than 2 combine with none of those rules, and have no `sigma_approx`.

    Example:
        >>> state = mg.theory.stationary(1)
        >>> round(state.c, 4), round(state.phi, 4), state.ergodic
        (0.6046, 0.4299, True)
    """
    rules = {"impact": impact, "noise": noise, "similarity": similarity}
    return elementwise(_stationary, Stationary, alpha=alpha, strategies=strategies, **rules)


def _stationary(alpha: Any, strategies: Any, **rules: Any) -> Stationary:
    alpha, mix = real("alpha", alpha, *ALPHA_RANGE), _Mix.of(**rules)
    if (count := _strategies(strategies, rules)) > 2:
        return _stationary_of_many(alpha, count)
    x, k = mix.solve(alpha) if mix.alpha_c is not None and alpha > mix.alpha_c else (0, math.inf)
    if k == math.inf and mix == _Mix(0, 1, 0.5):
        # 0 < c < 1 puts x between sqrt(alpha / 4) and sqrt(alpha / 2).
        x = root(lambda x: mix.alpha_at(x) - alpha, 0.4 * math.sqrt(alpha), 0.8 * math.sqrt(alpha))
        return Stationary(alpha=alpha, c=correlation_of_two(x), phi=math.erfc(x), ergodic=False)
    if k == math.inf:
        efficient = None if mix.impact else 0.0
        return Stationary(alpha=alpha, c=None, phi=None, predictability=efficient, ergodic=False)
    c, phi, density = mix.kept**2 * correlation_of_two(x), math.erfc(x), 1 - mix.similarity
    persistent, frozen = density * (mix.r + c) / (1 + k) ** 2, mix.kept**2 * phi
    moving = math.erf(x) + (1 - mix.kept**2) * phi
    # Both estimates take the fickle agents to move independently. These borders come from a scan
    # against the game (docs/games.md), and beyond them such agents swing together.
    is_contrary = mix.impact < 0 or mix.similarity < 0.5
    batch_fails = mix.impact < 0 or (is_contrary and mix.kept > 0.6 + 0.85 * mix.similarity)
    online_fails = is_contrary and mix.kept**2 * math.erf(x) > 0.4 * alpha
    batch = math.sqrt(density * ((mix.r + frozen) / (1 + k) ** 2 + moving))
    return Stationary(
        alpha=alpha,
        c=c,
        phi=phi,
        k=k,
        sigma_approx=None if batch_fails else batch,
        xi_infinity=persistent,
        predictability=persistent,
        sigma_online=None if online_fails else math.sqrt(persistent + density * (1 - c)),
        ergodic=True,
    )
