"""Trend followers: the first round(f N) agents try to be in the majority."""

import numpy as np

from minority_game.variants.base import Agents, Variant


class Majority(Variant):
    name, default, allowed, example, symbol = "majority", 0.0, (0, 1), 0.25, "f"
    help = "f, the share of agents who try to join the majority. They are the first ones."
    any_strategies = exact = True
    order = 1

    @staticmethod
    def learn(value: float, agents: Agents, gain: np.ndarray) -> np.ndarray:
        turned, followers = gain.copy(), round(value * agents.n)
        for first in range(0, len(gain), agents.n):
            theirs = turned[first : first + followers]
            theirs *= -1.0
        return turned
