"""These variants set the form of the game: its timing, strategies, information and model.

A variant is a parameter that changes the game. These ones bring no code for that, so each engine
that plays them must know them by name. The information mu takes p = alpha N values, for N agents.
`run` is the settings of a game: it has an attribute for each, and `run.variants` maps the variants
in force to their values. A variant's `model` names the model to which it belongs.

`allowed` lists a variant's words, or its least and largest number. `any_strategies` says that it
works with more than two strategies, and `exact` that it keeps the agents' scores integers.
`refusal(name, value, allowed)` makes an InputError that says what the value must be.
"""

from typing import Any

from minority_game.inputs.values import choice, refusal
from minority_game.variants.base import Variant


class Timing(Variant):
    name = "game"
    default = "batch"
    allowed = ("batch", "online")
    example = "online"
    help = "batch plays all p values of the information between two choices, and online one."
    any_strategies = True
    exact = True


class Strategies(Variant):
    name = "strategies"
    default = 2
    allowed = (2, 127)
    example = 3
    symbol = "S"
    help = "S, the number of strategies of each agent."
    any_strategies = True
    exact = True


class Information(Variant):
    name = "information"
    default = "random"
    allowed = ("random", "history")
    example = "history"
    help = "random, or history: the last M winning sides, on-line and with p = 2^M."
    any_strategies = True
    exact = True

    def check(self, run: Any) -> None:
        """Refuses a history unless the game is on-line and p is a power of two, at least 2.

        It is called only if the information is "history".
        """
        if run.game == "batch":
            reason = "a batch step plays every mu at once and so has no history"
            raise refusal(self.name, "history", f"random unless game = online, as {reason}")
        if run.p < 2 or run.p & (run.p - 1):
            lower_p = max(2, 1 << (run.p.bit_length() - 1))
            alphas = f"{lower_p / run.agents:.8g} or {2 * lower_p / run.agents:.8g}"
            allowed = f"such that p = 2^M with information = history; p is {run.p}, try {alphas}"
            raise refusal("alpha", run.alpha, f"{allowed}, or give memory = M")


class Model(Variant):
    name = "model"
    default = "minority"
    example = "grand_canonical"
    help = "minority, grand_canonical (agents may stay out) or spherical (choices are numbers)."
    any_strategies = True
    exact = True

    def read(self, name: str, value: object) -> str:
        """Returns the user's value of the setting `name` as the name of a model.

        It raises InputError unless some variant belongs to that model.
        """
        models = [self.default, *(variant.model for variant in Variant.__subclasses__())]
        return choice(name, value, list(dict.fromkeys(models)))


def refuse_other_variants(run: Any, *allowed_names: str) -> None:
    """Raises InputError if a variant in force is neither named here nor of the run's model."""
    for variant, value in run.variants.items():
        if variant.name not in (Model.name, *allowed_names) and variant.model != run.model:
            raise refusal(variant.name, value, f"{variant.default} with model = {run.model}")
