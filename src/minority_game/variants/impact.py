"""Market impact: an agent discounts a share eta of its own bid when it scores its strategies."""

from typing import Any

import numpy as np

from minority_game.inputs.values import refusal
from minority_game.variants.base import Agents, Variant


class Impact(Variant):
    name, default, allowed, example, symbol = "impact", 0.0, (-1e6, 1), 0.3, "eta"
    help = "eta, at most 1: the share of its own bid that an agent discounts."
    exact = True

    def check(self, run: Any) -> None:
        for rule, value in run.variants.items():
            if rule.signal:
                allowed = f"0 with {rule.name} = {value}, where no share of the score is one's own"
                raise refusal(self.name, run.impact, allowed)

    @staticmethod
    def learn(value: float, agents: Agents, gain: np.ndarray) -> np.ndarray:
        return gain + value * agents.own * agents.spins
