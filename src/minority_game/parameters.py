"""Every default and check of a run, for the library, the command line and the config alike."""

from typing import Any

import attrs

from minority_game.values import choice, field, integer, real, refusal

MAX_AGENTS = 10**9
MAX_STEPS = 10**9
MAX_SEED = 2**63 - 1  # tables keep seeds as 64-bit integers
MAX_THREADS = 1024
ALPHA_RANGE = (1e-12, 1e12)
# The fields that say which game is played.
GAME_RULES = ("game", "strategies", "information", "temperature", "payoff")


def usual_burn_in(steps: int) -> int:
    return min(steps // 2, steps - 2)


_HALF_THE_STEPS = attrs.Factory(lambda self: usual_burn_in(self.steps), takes_self=True)


def _window(steps: int, burn_in: int) -> int:
    """The number of measured steps: those after the burn-in, cut to an even number."""
    return (steps - burn_in) // 2 * 2


def _check_window(steps: int, burn_in: int) -> None:
    if burn_in > steps - 2:
        allowed = f"at most steps - 2 = {steps - 2}, so that two steps are left to measure"
        raise refusal("burn_in", burn_in, allowed)


def check_exact(agents: int, p: int, steps: int) -> None:
    """Refuses sizes at which a 64-bit sum could overflow.

    A bid is at most N, so the squared bids of a step sum to at most p N^2, and a scaled
    valuation moves by at most 4 N p per step.
    """
    if p * agents**2 >= 2**62:
        raise refusal("agents", agents, f"small enough that p N^2 < 2^62 (here p = {p})")
    if 4 * agents * p * steps >= 2**60:
        raise refusal("steps", steps, f"below {2**58 // (agents * p)} at this N and p")


@attrs.frozen(kw_only=True)
class Parameters:
    """One run of one game. `minority_game.simulate` describes the fields."""

    agents: int = field(integer, 1, MAX_AGENTS, default=4000)
    alpha: float = field(real, *ALPHA_RANGE)
    q0: float = field(real, default=0.0)
    seed: int = field(integer, 0, MAX_SEED, default=1)
    steps: int = field(integer, 2, MAX_STEPS, default=2000)
    burn_in: int = field(integer, 0, MAX_STEPS, default=_HALF_THE_STEPS)
    game: str = field(choice, ("batch", "online"), default="batch")
    strategies: int = field(integer, 2, 127, default=2)
    information: str = field(choice, ("random", "history"), default="random")
    temperature: float = field(real, 0, 1e12, default=0.0)
    payoff: str = field(choice, ("linear", "sign"), default="linear")

    def __attrs_post_init__(self) -> None:
        # The slack lets alpha = 1/N through when its float lies just under 1/N.
        if self.alpha * self.agents < 1 - 1e-9:
            allowed = f"at least 1/agents = {1 / self.agents:g}, so that p = alpha N is 1 or more"
            raise refusal("alpha", self.alpha, allowed)
        _check_window(self.steps, self.burn_in)
        check_exact(self.agents, self.p, self.steps)
        if self.information == "history":
            self._check_history()

    def _check_history(self) -> None:
        if self.game == "batch":
            reason = "a batch step plays every mu at once and so has no history"
            raise refusal("information", "history", f"random unless game = online, as {reason}")
        if self.p < 2 or self.p & (self.p - 1):
            below = max(2, 1 << (self.p.bit_length() - 1))
            nearest = f"{below / self.agents:.8g} or {2 * below / self.agents:.8g}"
            allowed = f"such that p = 2^M with information = history; p is {self.p}, try {nearest}"
            raise refusal("alpha", self.alpha, allowed)

    @property
    def p(self) -> int:
        """The number of values that the information takes."""
        return round(self.alpha * self.agents)

    @property
    def window(self) -> int:
        return _window(self.steps, self.burn_in)

    @property
    def is_plain(self) -> bool:
        """Whether this is the paper's own game, eq:batch."""
        return all(getattr(self, name) == usual for name, usual in PLAIN_GAME.items())


PLAIN_GAME = {name: attrs.fields_dict(Parameters)[name].default for name in GAME_RULES}


@attrs.frozen(kw_only=True)
class SolverParameters:
    """One solution of the N = infinity process. `minority_game.dmft` describes the fields."""

    alpha: float = field(real, *ALPHA_RANGE)
    q0: float = field(real, default=0.0)
    seed: int = field(integer, 0, MAX_SEED, default=1)
    steps: int = field(integer, 2, 10**5, default=100)
    burn_in: int = field(integer, 0, MAX_STEPS, default=_HALF_THE_STEPS)
    samples: int = field(integer, 1, 10**10, default=400_000)
    replicas: int = field(integer, 2, 1000, default=8)

    def __attrs_post_init__(self) -> None:
        _check_window(self.steps, self.burn_in)
        # Each step spends two of a replica's degrees of freedom.
        least = 10 * self.steps * self.replicas
        if self.samples < least:
            raise refusal("samples", self.samples, f"at least 10 x steps x replicas = {least}")

    @property
    def measured(self) -> slice:
        """The window of the stationary observables."""
        return slice(self.burn_in, self.burn_in + _window(self.steps, self.burn_in))

    @property
    def bytes_needed(self) -> int:
        """One replica's history (2 bytes per sample and step), and all replicas' matrices."""
        history = (self.samples // self.replicas + 256) * (2 * self.steps + 8) + 2**18
        return history + (48 * self.replicas + 160) * self.steps**2


def given(**arguments: Any) -> dict[str, Any]:
    """The arguments that are not None, so that the others take their defaults."""
    return {name: value for name, value in arguments.items() if value is not None}
