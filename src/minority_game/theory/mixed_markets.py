"""The stationary state of a market of several groups. docs/theory.md derives it."""

import math
from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np
from scipy.optimize import root

from minority_game.arenas.groups import Group, about_group, checked
from minority_game.arenas.played import table_of
from minority_game.errors import InputError
from minority_game.theory.strategy_shares import shares

_DAMPED_ITERATIONS = 300


@attrs.frozen(kw_only=True, eq=False, repr=False)
class Mixed:
    """The stationary state of an arena with random information and the linear payoff.

    Attributes:
        ergodic: whether the market forgets its start. If not it is crowded, and there is no number.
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


class _Market:
    """The groups with strategies. The unknowns are u = 1 / (1 + k) by level, and w by group."""

    def __init__(self, groups: list[Group]) -> None:
        p = np.array([2.0**group.memory for group in groups])
        self._strategies, levels = [group.strategies for group in groups], np.unique(p)
        self.sizes, self._sees = np.diff(levels, prepend=0), levels <= p[:, None]
        self._parts = self._sees * self.sizes / p[:, None]
        self._crowding = np.array([group.agents for group in groups]) / p

    def terms(self, u: np.ndarray, w: np.ndarray) -> tuple[np.ndarray, ...]:
        """G, n and R by group, and V by level."""
        square, used = np.array(list(map(shares, self._strategies, w)), float).T
        return square, used, self._parts @ u, (self._crowding * square) @ self._sees

    def _implied(self, u: np.ndarray, w: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """k and w."""
        _, used, reaction, variance = self.terms(u, w)
        k = (self._crowding * (used - 1) / reaction) @ self._sees
        return k, np.sqrt(self._parts @ (variance * u * u)) / np.abs(reaction)

    def solved(self) -> tuple[np.ndarray, np.ndarray] | None:
        """The iteration slows down near the crowded phase, so Powell's method finishes it."""
        u, w, count = np.ones(len(self.sizes)), np.ones(len(self._crowding)), len(self.sizes)
        for _ in range(_DAMPED_ITERATIONS):
            k, width = self._implied(u, w)
            u, w = (u + 1 / (1 + k)) / 2, np.sqrt(w * width)
            if u.min() < 1e-14:
                return None

        def excess(x: np.ndarray) -> np.ndarray:
            k, width = self._implied(x[:count], np.exp(x[count:]))
            return np.append(x[:count] * (1 + k) - 1, np.log(width) - x[count:])

        with np.errstate(all="ignore"):
            x = root(excess, np.append(u, np.log(w)), tol=1e-13).x
            is_solved = np.abs(excess(x)).max() < 1e-7 and x[:count].min() > 0
        return (x[:count], np.exp(x[count:])) if is_solved else None


def mixed(groups: Mapping[str, Group]) -> Mixed:
    """The volatility of a mixed market, and what each group gains in it, for large groups.

    It describes `Arena(groups, information="random", payoff="linear")`. There is no theory for
    real history, the sign payoff, your own tables or your own agents.

    Args:
        groups: the arena's dictionary.

    Example:
        >>> two, four = (mg.Group(agents=100, memory=9, strategies=s) for s in (2, 4))
        >>> mg.theory.mixed({"two": two, "four": four}).groups.gain.idxmax()
        'four'
    """
    members = checked(groups)
    for name, member in members.items():
        if not isinstance(member, Group) or member.tables is not None:
            with about_group(name):
                raise InputError("there is no theory for agents or tables of your own")
    agents = {name: group.agents for name, group in members.items()}
    learners = {name: group for name, group in members.items() if group.strategies}
    gains, total = dict.fromkeys(members, -1.0), sum(agents.values())
    predictability, variance = 0.0, 1.0
    if learners:
        market = _Market(list(learners.values()))
        if (solution := market.solved()) is None:
            table = table_of({"agents": agents, "gain": dict.fromkeys(members, math.nan)})
            return Mixed(ergodic=False, sigma=None, predictability=None, groups=table)
        u, w = solution
        square, used, reaction, by_level = market.terms(u, w)
        gains |= zip(learners, square - 1 - reaction * (square - w * w * (used - 1)), strict=True)
        predictability = float(market.sizes @ (by_level * u * u)) / total
        variance += predictability - float(square @ [agents[name] for name in learners]) / total
    table = table_of({"agents": agents, "gain": gains})
    return Mixed(ergodic=True, sigma=variance**0.5, predictability=predictability, groups=table)
