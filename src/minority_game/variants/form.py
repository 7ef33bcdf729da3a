"""The form of the game. These rules have no hooks: an engine that plays one names it."""

from typing import Any

from minority_game.inputs.values import choice, refusal
from minority_game.variants.base import Variant


class Timing(Variant):
    name, default, allowed, example = "game", "batch", ("batch", "online"), "online"
    help = "batch plays all p values of the information between two choices, and online one."
    any_strategies = exact = True


class Strategies(Variant):
    name, default, allowed, example, symbol = "strategies", 2, (2, 127), 3, "S"
    help = "S, the number of strategies of each agent."
    any_strategies = exact = True


class Information(Variant):
    name, default, allowed, example = "information", "random", ("random", "history"), "history"
    help = "random, or history: the last M winning sides, on-line and with p = 2^M."
    any_strategies = exact = True

    def check(self, run: Any) -> None:
        if run.game == "batch":
            reason = "a batch step plays every mu at once and so has no history"
            raise refusal(self.name, "history", f"random unless game = online, as {reason}")
        if run.p < 2 or run.p & (run.p - 1):
            below = max(2, 1 << (run.p.bit_length() - 1))
            nearest = f"{below / run.agents:.8g} or {2 * below / run.agents:.8g}"
            allowed = f"such that p = 2^M with information = history; p is {run.p}, try {nearest}"
            raise refusal("alpha", run.alpha, f"{allowed}, or give memory = M")


class Model(Variant):
    name, default, example = "model", "minority", "grand_canonical"
    help = "minority, grand_canonical (agents may stay out) or spherical (choices are numbers)."
    any_strategies = exact = True

    def read(self, name: str, value: object) -> str:
        models = {self.default: None} | {kind.model: None for kind in Variant.__subclasses__()}
        return choice(name, value, list(models))


def refuse_others(run: Any, *allowed: str) -> None:
    """For a model's check: only its own rules and those named may differ from the paper's."""
    for rule, value in run.variants.items():
        if rule.name not in (Model.name, *allowed) and rule.model != run.model:
            raise refusal(rule.name, value, f"{rule.default} with model = {run.model}")
