"""This module defines what a variant of the game declares, and what its hooks get to see.

There are N agents with S strategies each, and p values of the information mu. With two strategies,
an agent's valuation q is half the lead of its first one, and xi is half their difference. Its spin
is +1 while it plays the first, and else -1. A round plays one mu, and a batch step all p.

A variant is a parameter that changes the game. With all at their defaults it is the paper's game,
Heimel and Coolen's batch minority game. A hook is a function by which a variant acts, and an engine
is the code that plays a game and calls the hooks. A gain is what an update adds to q.

Besides "minority" there are two models. In the grand canonical game, an agent has one strategy and
chooses whether to trade. In the spherical game, its spin is q itself.
"""

from collections.abc import Callable
from typing import Any, ClassVar, NamedTuple

import numpy as np

from minority_game.inputs.values import choice, integer, real

HOOKS = ("market", "choose", "signal", "learn")


class Agents(NamedTuple):
    """Holds the state of all agents, as the hooks `choose` and `learn` see it.

    With two strategies, each array has one item for each agent. With S > 2, it has S blocks of N
    items, one block for each strategy.

    Attributes:
        n: N, the number of agents.
        q: The valuations times `unit`. With S > 2, these are the strategies' scores.
        spins: The spins just played. With S > 2, the chosen strategy has 1 and the others have 0.
        own: What an agent's own bid takes from its gain, per unit of its spin. A batch game sets
            this only for two strategies.
        unit: The number in `q` that stands for a valuation of 1.
        rounds: What a fee of 1 in each round would take from a gain.
        steps: The time from one update to the next: 1 in a batch game, and 1 / p on-line.
    """

    n: int
    q: np.ndarray
    spins: np.ndarray
    own: np.ndarray
    unit: float
    rounds: float
    steps: float


def agentwise(test: Any) -> Any:
    """Marks a function (array, array, number) -> Boolean array that treats each agent separately.

    Such a function is compiled as one loop over the agents, which is far quicker than a loop for
    each of its lines. So it must also work with single numbers in place of the arrays. An
    example is `test(q, random_numbers, scale)`, for whether each agent plays its second strategy.
    """
    test.is_agentwise = True
    return test


class Variant:
    """Declares one parameter of the game, and the hooks by which it changes the game.

    The default value gives the paper's game. With any other value, the hooks are called. A hook is
    a static method that gets the parameter's value first, and must not change its arguments. All
    hooks but `market` must keep to the part of NumPy that Numba compiles, or the game is slow.

        market(value, market, source) -> Market
            Changes the market, which is the strategies of all agents, once it is drawn. `source()`
            returns a new random generator, which starts at the same place each time.
        choose(value, agents, choice, rng) -> choice
            Changes the strategy that each agent plays, counted from 0. `rng` is a random
            generator.
        signal(value, bid) -> number
            Changes the number by which a round scores the strategies, which is the total bid.
        learn(value, agents, gain) -> gain
            Changes the gain, an array with the shape and units of `agents.q`.

    Attributes:
        name: The parameter's name in the library, on the command line and in the config.
        default: The value in the paper's game. Its type is the parameter's: str, int or float.
        allowed: The allowed strings, or the least and the largest number.
        example: A typical other value, with which the engines are checked.
        help: The parameter's description for users.
        symbol: The parameter's symbol in legends.
        seconds: The time that the hooks take for each agent and choice, for the cost model.
        order: Hooks of a higher order are called later.
        any_strategies: Whether the variant has a meaning for S > 2.
        exact: Whether the hooks keep the valuations integers, once these are scaled by the
            denominator of the parameter's value.
        fewer_roots: The number of factors sqrt(N) to leave out of `Agents.unit`. It is 1 if the
            signal is a sign, which is smaller than a total bid by sqrt(N).
        frozen_by_valuation: Whether the frozen share phi counts the agents whose q keeps its sign,
            instead of those who keep their choice.
        format_version: The format of a saved game or result in which the variant is in force. If
            it is above 1, other files leave the variant out, so that earlier releases read them.
        model: The model to which the variant belongs. If that is not "minority", the variant is
            in force whenever its model is played, even at its default value.
        levels: That model's spin for each of the two choices. It is () if the spin is q itself.
        batch_rate: That model's factor in the batch update, as the 2 in N q_i -= 2 xi_i . a,
            where a holds the p total bids.
    """

    name: ClassVar[str]
    default: ClassVar[Any]
    allowed: ClassVar[tuple[Any, ...]]
    example: ClassVar[Any]
    help: ClassVar[str]
    symbol: ClassVar[str] = ""

    seconds: ClassVar[float] = 1e-9
    order: ClassVar[int] = 0
    any_strategies: ClassVar[bool] = False
    exact: ClassVar[bool] = False
    fewer_roots: ClassVar[int] = 0
    frozen_by_valuation: ClassVar[bool] = False
    format_version: ClassVar[int] = 1

    model: ClassVar[str] = "minority"
    levels: ClassVar[tuple[float, ...]] = (1.0, -1.0)
    batch_rate: ClassVar[int] = 2

    market: ClassVar[Callable[..., Any] | None] = None
    choose: ClassVar[Callable[..., Any] | None] = None
    signal: ClassVar[Callable[..., Any] | None] = None
    learn: ClassVar[Callable[..., Any] | None] = None

    def read(self, name: str, value: object) -> Any:
        """Returns a user's value in the parameter's type, or raises an InputError about `name`."""
        if isinstance(self.default, str):
            return choice(name, value, self.allowed)
        read_number = integer if isinstance(self.default, int) else real
        return read_number(name, value, *self.allowed)

    def check(self, run: Any) -> None:
        """Raises InputError if the other settings leave this variant without a meaning.

        `run` is the `Parameters` or `SolverParameters`, with an attribute for each setting. This is
        called only if the variant is in force: if it differs from its default, or belongs to
        the model played and that model is not "minority".
        """

    def start(self, value: Any, q0: Any) -> Any:
        """Returns the initial valuation to use, given the parameter's value and the user's own.

        That is `q0`, which is one number, or one for each agent.
        """
        return q0

    def moments(self, value: Any, alpha: float) -> tuple[float, float]:
        """Returns the mean of xi^2, and r. A variant with a `market` hook must define this.

        r is the variance of the part of a total bid that no choice changes, divided by N times the
        mean of xi^2. The solver of the theory for N = infinity uses both numbers, and the estimate
        of a game's cost the first. `value` is the parameter's, and alpha is p / N.
        """
        raise NotImplementedError

    @property
    def needs(self) -> frozenset[str]:
        """Returns the tags of the features that an engine must offer to play this variant.

        "market", "choose", "signal", "learn": The engine must apply the hook of that name.
        "game": The game is on-line.
        "strategies": The agents have more than two strategies.
        "information": The information is the history of the winning sides.
        "model": The model is not "minority".
        "ties": An agent plays a random one of its best strategies.
        "real signals": A `signal` hook may return numbers that are not integers.
        "other spins": The two spins are not +1 and -1, but the model's `levels`, as in the grand
            canonical game.
        "real spins": The spins are real numbers, as in the spherical game.

        "game", "strategies", "information", "model" and "ties" are the names of variants without
        hooks. Such a variant needs its own name, so only an engine that knows it can play it.
        """
        tags = {hook for hook in HOOKS if getattr(self, hook)} or {self.name}
        if self.signal and not self.exact:
            tags.add("real signals")
        if self.model != "minority":
            tags.add("other spins" if self.levels else "real spins")
        return frozenset(tags)
