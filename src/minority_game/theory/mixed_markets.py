"""This module solves the stationary state of a market with several groups of agents.

A `Group` has a number of `agents`, each with some `strategies`, who tell p = 2^`memory` values of
the information apart. An arena simulates such groups. The attendance is the sum of all bids, sigma
is its spread over sqrt(N), and H is the mean square of its predictable part over N, for N agents.
An agent's gain in a round is minus its bid times the attendance.

The section "Mixed markets" of docs/theory.md derives the equations, with the same symbols.
"""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import attrs
import numpy as np
from scipy import optimize

from minority_game.arenas.groups import Group, checked_groups, naming_group_in_errors
from minority_game.arenas.played import table_of_groups
from minority_game.errors import AccuracyWarning, InputError, warn
from minority_game.pickling import pickled_by_field
from minority_game.theory.strategy_shares import share_moments

_DAMPED_ITERATIONS = 300
# `mixed` warns beyond these limits. They were fitted to arenas, as docs/theory.md describes.
_MAX_CONSTANT_SHARE = 0.06
_MIN_ADAPTIVE_MEMORY = 4
_MAX_RESPONSE = 15
_MAX_RESPONSE_OVER_P = 0.25


@pickled_by_field
@attrs.frozen(kw_only=True, eq=False, repr=False)
class Mixed:
    """Holds the stationary state of an arena with random information and the linear payoff.

    Attributes:
        ergodic: whether the market forgets its start. If not, it is called crowded, and the theory
            gives no numbers.
        sigma: the volatility, or None.
        predictability: H, or None.
        groups: a pandas table with each group's `agents`, and an agent's mean `gain` in a round.

    Example:
        >>> mg.theory.mixed({"all": mg.Group(agents=1000, memory=3)}).ergodic
        False
    """

    ergodic: bool
    sigma: float | None
    predictability: float | None
    groups: Any

    def __repr__(self) -> str:
        if not self.ergodic:
            return "Mixed: the market is crowded, and the theory gives no number"
        numbers = f"sigma = {self.sigma:.4g}, predictability = {self.predictability:.4g}"
        return f"Mixed: {numbers}\n{self.groups.to_string(float_format='{:.4g}'.format)}"


class _MarketTerms(NamedTuple):
    """Holds the quantities that follow from trial values of the unknowns of a mixed market.

    Attributes:
        square_sum: G by group, the mean sum of the squares of the strategies' shares of the time.
        number_used: n by group, the mean number of strategies in use.
        self_reaction: R by group, the share of an agent's own bids that is left in the time mean
            of the attendance, once the others have adjusted.
        bid_variance: V by level, the variance of the mean bids in one dimension of that level.
    """

    square_sum: np.ndarray
    number_used: np.ndarray
    self_reaction: np.ndarray
    bid_variance: np.ndarray


class _MarketEquations:
    """Solves the stationary equations of the groups that have strategies.

    Group g has N_g agents, who tell p_g values of the information apart. Its strategies are
    vectors in p_g dimensions. Each distinct p_g is a level l, with d_l dimensions more than the
    level below. A group sees the levels up to its own. `_MarketTerms` defines G, n, R and V.

    There are two arrays of unknowns. For each level, u = 1 / (1 + k), where k is its integrated
    response: how strongly the agents' mean bids counter a lasting push on the attendance. For each
    group, w is the noise that an agent meets, divided by the effect of its own bids.
    """

    def __init__(self, groups: list[Group]) -> None:
        p = np.array([2.0**group.memory for group in groups])
        p_by_level = np.unique(p)
        self.level_dimensions = np.diff(p_by_level, prepend=0)
        self._strategy_counts = [group.strategies for group in groups]
        self._agents_per_dimension = np.array([group.agents for group in groups]) / p
        # These two are indexed [group, level]. A weight is d_l / p_g where g sees l, and else 0.
        self._sees_level = p_by_level <= p[:, None]
        self._level_weights = self._sees_level * self.level_dimensions / p[:, None]

    def compute_terms(self, u: np.ndarray, w: np.ndarray) -> _MarketTerms:
        """Returns G, n and R by group and V by level, for trial values of u and w."""
        # `share_moments` gives G and n from a group's number of strategies and its w.
        moments_by_group = list(map(share_moments, self._strategy_counts, w))
        square_sum, number_used = np.array(moments_by_group, float).T
        return _MarketTerms(
            square_sum=square_sum,
            number_used=number_used,
            self_reaction=self._level_weights @ u,
            bid_variance=(self._agents_per_dimension * square_sum) @ self._sees_level,
        )

    def _implied_k_and_w(self, u: np.ndarray, w: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Returns the k and the w that these equations give, for trial values of u and w.

        k_l is the sum of N_g (n_g - 1) / (p_g R_g) over the groups that see level l.
        w_g^2 is the sum of (d_l / p_g) V_l u_l^2 / R_g^2 over the levels that group g sees.
        """
        _, number_used, self_reaction, bid_variance = self.compute_terms(u, w)
        k = (self._agents_per_dimension * (number_used - 1) / self_reaction) @ self._sees_level
        return k, np.sqrt(self._level_weights @ (bid_variance * u * u)) / np.abs(self_reaction)

    def solve(self) -> tuple[np.ndarray, np.ndarray] | None:
        """Returns u by level and w by group, or None if the market is crowded (some k diverges).

        A damped iteration comes first. It slows down near the crowded phase, so Powell's method
        finishes it.
        """
        level_count = len(self.level_dimensions)
        u, w = np.ones(level_count), np.ones(len(self._strategy_counts))
        for _ in range(_DAMPED_ITERATIONS):
            k, implied_w = self._implied_k_and_w(u, w)
            u = (u + 1 / (1 + k)) / 2
            w = np.sqrt(w * implied_w)
            if u.min() < 1e-14:
                return None

        def residuals(unknowns: np.ndarray) -> np.ndarray:
            """Returns the errors of the equations, for a vector of u followed by log(w)."""
            u, log_w = unknowns[:level_count], unknowns[level_count:]
            k, implied_w = self._implied_k_and_w(u, np.exp(log_w))
            return np.append(u * (1 + k) - 1, np.log(implied_w) - log_w)

        with np.errstate(all="ignore"):
            solution = optimize.root(residuals, np.append(u, np.log(w)), tol=1e-13).x
            u, log_w = solution[:level_count], solution[level_count:]
            is_solved = np.abs(residuals(solution)).max() < 1e-7 and u.min() > 0
        return (u, np.exp(log_w)) if is_solved else None


def _reasons_for_inaccuracy(
    groups: Mapping[str, Group], response_by_level: np.ndarray, constant_share: float
) -> Iterator[str]:
    """Yields each reason why an arena's sigma or gains may differ from the theory's.

    Args:
        groups: the groups that have strategies, by name.
        response_by_level: the integrated response k for each distinct memory, from the shortest.
        constant_share: the share of the theory's sigma^2 that is the squared mean attendance.
    """
    if constant_share > _MAX_CONSTANT_SHARE:
        yield (
            f"with so short a memory, {constant_share:.0%} of its sigma^2 is the square of the "
            "mean attendance, which an arena's sigma leaves out"
        )
    for name, group in groups.items():
        if group.strategies > 1 and group.memory < _MIN_ADAPTIVE_MEMORY:
            yield (
                f"group {name!r} chooses among strategies with memory = {group.memory}, and the "
                f"theory of its gain needs at least {_MIN_ADAPTIVE_MEMORY}"
            )
    memories = sorted({group.memory for group in groups.values()})
    for memory, response in zip(memories, response_by_level, strict=True):
        limit = min(_MAX_RESPONSE, _MAX_RESPONSE_OVER_P * 2**memory)
        if response > limit:
            yield (
                f"the market is nearly crowded at memory = {memory} (the response k is "
                f"{response:.3g}, over {limit:g}), so sigma may be too low and the gains too high"
            )


def mixed(groups: Mapping[str, Group]) -> Mixed:
    """Returns the volatility of a mixed market and what each group gains, for large groups.

    It describes `Arena(groups, information="random", payoff="linear")`. There is no theory for
    real history, the sign payoff, your own tables or your own agents.

    Args:
        groups: each `Group` under a name of your choice, as for an `Arena`.

    Warns:
        AccuracyWarning: a memory is so short, or the market so nearly crowded, that the mean of
            many arenas may differ by over 5 % in sigma, or by over 0.1 in a gain.

    Example:
        >>> two, four = (mg.Group(agents=100, memory=9, strategies=s) for s in (2, 4))
        >>> mg.theory.mixed({"two": two, "four": four}).groups.gain.idxmax()
        'four'
    """
    members = checked_groups(groups)
    for name, member in members.items():
        if not isinstance(member, Group) or member.tables is not None:
            with naming_group_in_errors(name):
                raise InputError("there is no theory for agents or tables of your own")
    agent_counts = {name: group.agents for name, group in members.items()}
    total_agents = sum(agent_counts.values())
    # These are the values for agents who toss coins. The groups with strategies change them.
    gains = dict.fromkeys(members, -1.0)
    predictability, variance = 0.0, 1.0
    strategy_groups = {name: group for name, group in members.items() if group.strategies}
    if strategy_groups:
        equations = _MarketEquations(list(strategy_groups.values()))
        solution = equations.solve()
        if solution is None:
            table = table_of_groups(
                {"agents": agent_counts, "gain": dict.fromkeys(members, math.nan)}
            )
            return Mixed(ergodic=False, sigma=None, predictability=None, groups=table)
        u, w = solution
        square_sum, number_used, self_reaction, bid_variance = equations.compute_terms(u, w)
        # An agent pays for its own fluctuations and mean bids, and earns by choosing well.
        group_gains = square_sum - 1 - self_reaction * (square_sum - w * w * (number_used - 1))
        gains.update(zip(strategy_groups, group_gains, strict=True))
        predictability = float(equations.level_dimensions @ (bid_variance * u * u)) / total_agents
        group_sizes = [agent_counts[name] for name in strategy_groups]
        variance += predictability - float(square_sum @ group_sizes) / total_agents
        # The mean attendance is one dimension of the lowest level.
        constant_share = bid_variance[0] * u[0] ** 2 / total_agents / variance
        if reasons := list(_reasons_for_inaccuracy(strategy_groups, 1 / u - 1, constant_share)):
            warn(f"theory.mixed may not describe this arena: {'; '.join(reasons)}", AccuracyWarning)
    table = table_of_groups({"agents": agent_counts, "gain": gains})
    return Mixed(ergodic=True, sigma=variance**0.5, predictability=predictability, groups=table)
