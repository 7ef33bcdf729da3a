"""This variant adds trend followers: the first round(f N) agents try to be in the majority."""

import numpy as np

from minority_game.variants.base import Agents, Variant


class Majority(Variant):
    name = "majority"
    default = 0.0
    allowed = (0, 1)
    example = 0.25
    symbol = "f"
    help = "f, the share of agents who try to join the majority. They are the first ones."
    any_strategies = True
    exact = True  # The valuations stay integers.
    order = 1  # `learn` is called after that of the variants with the default order, 0.

    @staticmethod
    def learn(value: float, agents: Agents, gain: np.ndarray) -> np.ndarray:
        """Returns the gains with those of the trend followers negated. `value` is their share f.

        `gain` is about to be added to the valuations by which the N = `agents.n` agents rank their
        strategies. With two strategies it has N items. With more, it has N for each strategy.
        """
        new_gain = gain.copy()
        follower_count = round(value * agents.n)
        for block_start in range(0, len(gain), agents.n):
            follower_gains = new_gain[block_start : block_start + follower_count]
            follower_gains *= -1.0
        return new_gain
