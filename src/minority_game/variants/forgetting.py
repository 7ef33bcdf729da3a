"""Forgetting: each update first takes a share delta from every valuation."""

import numpy as np

from minority_game.variants.base import Agents, Variant


class Forgetting(Variant):
    name, default, allowed, example, symbol = "forgetting", 0.0, (0, 1), 0.1, "delta"
    help = "delta, the share of a valuation that is lost in a batch step, or on-line in p rounds."
    any_strategies, order = True, 2

    @staticmethod
    def learn(value: float, agents: Agents, gain: np.ndarray) -> np.ndarray:
        return gain - (1 - (1 - value) ** agents.steps) * agents.q
