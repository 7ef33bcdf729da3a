"""What a variant of the game declares, and what its hooks get to see."""

from collections.abc import Callable
from typing import Any, ClassVar, NamedTuple

import numpy as np

from minority_game.inputs.values import choice, integer, real

HOOKS = ("market", "choose", "signal", "learn")


class Agents(NamedTuple):
    """With two strategies an array has one item per agent. With S it has S blocks of N."""

    n: int  # the number of agents
    q: np.ndarray  # the valuations, times `unit`
    spins: np.ndarray  # as just played; with more than two strategies, 1 for the chosen one
    own: np.ndarray  # what an agent's own bid takes from its gain, per unit of spin
    unit: float
    rounds: float  # a fee of 1 in each round would take this much from a gain
    steps: float  # the time from one update to the next: 1, or on-line 1 / p


def agentwise(test: Any) -> Any:
    """Marks a test of two arrays and a number that treats each agent alone.

    It is compiled as one loop, which is far quicker than a loop for each line.
    """
    test.is_agentwise = True
    return test


class Variant:
    """One parameter of the game. Its default gives the paper's game; another value calls its hooks.

    A hook is a static method that gets the parameter's value first. All but `market` must keep
    to the NumPy that Numba compiles, or the game is slow. None may change an argument.

        market(value, market, source) -> Market      the strategies, once they are drawn
        choose(value, agents, choice, dice) -> choice    each agent's strategy, counted from 0
        signal(value, bid) -> number                 what strategies are scored by
        learn(value, agents, gain) -> gain           what is about to be added to `agents.q`
    """

    name: ClassVar[str]
    default: ClassVar[Any]  # its type is the parameter's: str, int or float
    allowed: ClassVar[tuple[Any, ...]]  # the words, or the least and the largest number
    example: ClassVar[Any]  # a typical other value, with which the engines are checked
    help: ClassVar[str]
    symbol: ClassVar[str] = ""  # in legends

    seconds: ClassVar[float] = 1e-9  # what its hooks take, per agent and choice
    order: ClassVar[int] = 0  # hooks of a higher order come later
    any_strategies: ClassVar[bool] = False  # whether it has a meaning for S > 2
    # Whether its hooks keep valuations whole, once those are scaled by the value's denominator.
    exact: ClassVar[bool] = False
    fewer_roots: ClassVar[int] = (
        0  # 1 if the signal is a sign, which is smaller than a bid by sqrt(N)
    )
    frozen_by_valuation: ClassVar[bool] = False  # phi then counts who keeps the sign of q

    # A variant may belong to another model. It is then in force whenever that model is played.
    model: ClassVar[str] = "minority"
    levels: ClassVar[tuple[float, ...]] = (1.0, -1.0)  # the spin of each choice; () is q itself
    batch_rate: ClassVar[int] = 2

    market: ClassVar[Callable[..., Any] | None] = None
    choose: ClassVar[Callable[..., Any] | None] = None
    signal: ClassVar[Callable[..., Any] | None] = None
    learn: ClassVar[Callable[..., Any] | None] = None

    def read(self, name: str, value: object) -> Any:
        if isinstance(self.default, str):
            return choice(name, value, self.allowed)
        return (integer if isinstance(self.default, int) else real)(name, value, *self.allowed)

    def check(self, run: Any) -> None:
        """Raises InputError if the run's other settings leave this one without a meaning."""

    def start(self, value: Any, q0: Any) -> Any:
        """The initial valuation."""
        return q0

    def moments(self, value: Any, alpha: float) -> tuple[float, float]:
        """For the solver, if there is a `market`: the mean of xi^2, and the games' r."""
        raise NotImplementedError

    @property
    def needs(self) -> frozenset[str]:
        """What an engine must offer to play it. Without a hook, it must know this very name."""
        hooks = {hook for hook in HOOKS if getattr(self, hook)} or {self.name}
        if self.signal and not self.exact:
            hooks.add("real signals")
        if self.model != "minority":
            hooks.add("other spins" if self.levels else "real spins")
        return frozenset(hooks)
