"""This variant says which strategy an agent plays when several have the highest score.

It brings no hook, so each engine that plays it must know it by name. `run` is the settings of a
game, with an attribute for each. `refusal(name, value, allowed)` makes an InputError that says
what the value must be.
"""

from typing import Any

from minority_game.inputs.values import refusal
from minority_game.variants.base import Variant


class Ties(Variant):
    name = "ties"
    default = "first"
    allowed = ("first", "random")
    example = "random"
    help = "Of its best strategies, an agent plays the first, or on-line a random one each round."
    any_strategies = True
    exact = True
    format_version = 2

    def check(self, run: Any) -> None:
        """Refuses random ties in a batch game, and with a temperature.

        It is called only if the ties are "random". The other models refuse them in their own check.
        """
        if run.game == "batch":
            reason = "as the batch game is defined with a tie going to the first strategy"
            raise refusal(self.name, run.ties, f"first unless game = online, {reason}")
        if run.temperature:
            reason = "at which equally good strategies are already equally likely"
            raise refusal(self.name, run.ties, f"first with a temperature, {reason}")
