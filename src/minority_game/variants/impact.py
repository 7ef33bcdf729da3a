"""This variant lets an agent discount a share eta of its own bid when it scores its strategies.

The methods are called only if eta, which is `value`, is not 0.
"""

from typing import Any

import numpy as np

from minority_game.inputs.values import refusal
from minority_game.variants.base import Agents, Variant


class Impact(Variant):
    name = "impact"
    default = 0.0
    allowed = (-1e6, 1)
    example = 0.3
    symbol = "eta"
    help = "eta, at most 1: the share of its own bid that an agent discounts."
    exact = True  # The valuations stay integers, once they are scaled by eta's denominator.

    def check(self, run: Any) -> None:
        """Refuses any variant that scores the strategies by something other than the total bid.

        `run` is the game's settings, and `run.variants` maps each variant in force to its value.
        One that changes the scoring, say to the sign of the total bid, has a `signal` function.
        """
        for variant, value in run.variants.items():
            if variant.signal:
                reason = "where no share of the score is one's own"
                raise refusal(self.name, run.impact, f"0 with {variant.name} = {value}, {reason}")

    @staticmethod
    def learn(value: float, agents: Agents, gain: np.ndarray) -> np.ndarray:
        """Returns the gain with a share eta of what the agent's own bid took from it given back.

        `gain` is about to be added to each agent's valuation of its strategies. The own bid took
        `agents.own` times the agent's spin, which is +1 or -1 for its first or second strategy.
        """
        return gain + value * agents.own * agents.spins
