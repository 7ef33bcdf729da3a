"""Every default and check of a run, for the library, the command line and the config alike."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import attrs

from minority_game.errors import InputError
from minority_game.inputs.seeds import read_seed
from minority_game.inputs.values import field, integer, is_many, real, refusal, unknown_name
from minority_game.moved import unpickle_with_defaults
from minority_game.variants import VARIANTS, Variant

MAX_AGENTS = 10**9
MAX_STEPS = 10**9
MAX_THREADS = 1024
ALPHA_RANGE = (1e-12, 1e12)
# The fields that say which game is played, and their values in the paper's game.
GAME_RULES = tuple(VARIANTS)
PLAIN_GAME = {name: rule.default for name, rule in VARIANTS.items()}
# Exactly one of these sets p.
SIZES = ("alpha", "memory", "p")
_SOLVER_OFFERS = {"market", "choose", "learn", "model", "other spins"}
HELP = {
    "agents": "N, the number of agents.",
    "alpha": "p / N, the information per agent. A game uses p = round(alpha N).",
    "memory": "M, in place of alpha. It sets p = 2^M, and nothing else.",
    "p": "The number of values that the information takes, in place of alpha.",
    "q0": "Every agent's initial valuation: half the head start of its first strategy.",
    "seed": "Decides all random numbers.",
    "steps": "The steps to play. On-line, a step is p rounds.",
    "burn_in": "The first measured step.",
    "samples": "The number of sample agents, shared among the replicas.",
    "replicas": "The number of independent solutions, whose spread gives the error bars.",
    **{name: rule.help for name, rule in VARIANTS.items()},
}


def or_none(value: Any) -> Any:
    """For NaN, which JSON lacks, and which would make a result differ from its copy."""
    return None if value != value else value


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


class _Ruled:
    """Settings with a field for each variant of the game."""

    __slots__ = ()
    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...

    @property
    def variants(self) -> dict[Variant, Any]:
        """The rules in force that are not the paper's, in the order of their hooks."""
        found = {}
        for name, rule in VARIANTS.items():
            value = getattr(self, name, rule.default)
            if value != rule.default or rule.model == self.model != "minority":
                found[rule] = value
        return dict(sorted(found.items(), key=lambda pair: pair[0].order))

    @property
    def needs(self) -> frozenset[str]:
        """What an engine must offer to play this game."""
        return frozenset().union(*(rule.needs for rule in self.variants))

    @property
    def is_plain(self) -> bool:
        """Whether this is the paper's own game, eq:batch."""
        return not self.variants

    @property
    def rules_in_words(self) -> str:
        named = ", ".join(f"{rule.name} = {value}" for rule, value in self.variants.items())
        return named or "the paper's game"

    def _check_rules(self) -> None:
        for rule, value in self.variants.items():
            if rule.model not in ("minority", self.model):
                raise refusal(rule.name, value, f"left out unless model = {rule.model}")
            rule.check(self)
            if (count := getattr(self, "strategies", 2)) > 2 and not rule.any_strategies:
                reason = "as that rule is defined for two strategies"
                raise refusal("strategies", count, f"2 with {rule.name} = {value}, {reason}")


def _with_rules(offered: set[str] | None = None) -> Any:
    """Gives a class the fields of the variants, or of those that need only what is offered."""

    def decorate(settings: type) -> type:
        for name, rule in VARIANTS.items():
            if offered is None or rule.needs <= offered:
                setattr(settings, name, field(rule.read, default=rule.default))
                settings.__annotations__[name] = type(rule.default)
        return settings

    return decorate


@unpickle_with_defaults
@attrs.frozen(kw_only=True)
@_with_rules()
class Parameters(_Ruled):
    """The settings of one run of one game. `minority_game.simulate` describes the fields."""

    agents: int = field(integer, 1, MAX_AGENTS, default=4000)
    alpha: float = field(real, *ALPHA_RANGE)
    q0: float = field(real, default=0.0, eq=or_none)
    seed: int = field(read_seed, default=1)
    steps: int = field(integer, 2, MAX_STEPS, default=2000)
    burn_in: int = field(integer, 0, MAX_STEPS, default=_HALF_THE_STEPS)

    def __attrs_post_init__(self) -> None:
        # The slack lets alpha = 1/N through when its float lies just under 1/N.
        if self.alpha * self.agents < 1 - 1e-9:
            allowed = f"at least 1/agents = {1 / self.agents:g}, so that p = alpha N is 1 or more"
            raise refusal("alpha", self.alpha, allowed)
        _check_window(self.steps, self.burn_in)
        check_exact(self.agents, self.p, self.steps)
        self._check_rules()

    @property
    def p(self) -> int:
        """The number of values that the information takes."""
        return round(self.alpha * self.agents)

    @property
    def window(self) -> int:
        return _window(self.steps, self.burn_in)


def settings_of(arguments: Mapping[str, Any]) -> Parameters:
    """From a user's arguments, in which None means the default, and memory or p may set alpha."""
    known, chosen = attrs.fields_dict(Parameters), given(**arguments)
    for name, value in chosen.items():
        if name not in known and name not in SIZES:
            raise unknown_name(name, "setting of a game", [*known, *SIZES[1:]])
        if is_many(value):
            raise refusal(name, value, "one value; `sweep` takes lists")
    if len(sizes := [name for name in SIZES if name in chosen]) != 1:
        fault = f"{' and '.join(sizes)} are given together" if sizes else "alpha is missing"
        raise InputError(f"{fault}: give exactly one of alpha, memory and p")
    if "memory" in chosen:
        chosen["p"] = 2 ** integer("memory", chosen.pop("memory"), 0, 39)
    if "p" in chosen:
        agents = integer("agents", chosen.get("agents", known["agents"].default), 1, MAX_AGENTS)
        chosen["alpha"] = integer("p", chosen.pop("p"), 1, 10**12) / agents
    return Parameters(**chosen)


def of_held_game(run: Parameters, steps: Any, burn_in: Any, q0: float | None) -> Parameters:
    """A held game may play a single step, and has NaN for q0 if that differs between agents."""
    steps = integer("steps", steps, 1, MAX_STEPS)
    checked = attrs.evolve(run, steps=max(2, steps), burn_in=burn_in, q0=0)
    object.__setattr__(checked, "steps", steps)
    object.__setattr__(checked, "q0", math.nan if q0 is None else q0)
    return checked


@unpickle_with_defaults
@attrs.frozen(kw_only=True)
@_with_rules(_SOLVER_OFFERS)
class SolverParameters(_Ruled):
    """The settings of one solution at N = infinity. `minority_game.dmft` describes the fields."""

    alpha: float = field(real, *ALPHA_RANGE)
    q0: float = field(real, default=0.0)
    seed: int = field(read_seed, default=1)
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
        if not self.needs <= _SOLVER_OFFERS:
            raise refusal("model", self.model, "one whose agents choose between two actions")
        self._check_rules()

    @property
    def measured(self) -> slice:
        """The window of the stationary observables."""
        return slice(self.burn_in, self.burn_in + _window(self.steps, self.burn_in))

    @property
    def bytes_needed(self) -> int:
        """One replica's history (2 bytes per sample and step), and all replicas' matrices."""
        working = 8 if self.is_plain else 80
        history = (self.samples // self.replicas + 256) * (2 * self.steps + working) + 2**18
        return history + (48 * self.replicas + 160) * self.steps**2


def given(**arguments: Any) -> dict[str, Any]:
    """The arguments that are not None, so that the others take their defaults."""
    return {name: value for name, value in arguments.items() if value is not None}
