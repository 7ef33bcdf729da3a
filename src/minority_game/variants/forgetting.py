"""This variant lets the agents forget: every valuation loses a share delta in each step.

The game calls `learn` at each update, unless delta is 0. `value` is delta, and `gain` is what is
about to be added to the valuations `agents.q`, by which the agents rank their strategies.
`agents.steps` is the time between updates: 1 in a batch game, and 1 / p on-line.
"""

import numpy as np

from minority_game.variants.base import Agents, Variant


class Forgetting(Variant):
    name = "forgetting"
    default = 0.0
    allowed = (0, 1)
    example = 0.1
    symbol = "delta"
    help = "delta, the share of a valuation that is lost in a batch step, or on-line in p rounds."
    any_strategies = True
    order = 2

    @staticmethod
    def learn(value: float, agents: Agents, gain: np.ndarray) -> np.ndarray:
        """Returns the gain less the share of q that has been forgotten since the last update."""
        forgotten_share = 1 - (1 - value) ** agents.steps
        return gain - forgotten_share * agents.q
