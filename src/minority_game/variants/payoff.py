"""This variant gives Challet and Zhang's payoff, which scores by the sign of the total bid."""

import numpy as np

from minority_game.variants.base import Variant


class Payoff(Variant):
    name = "payoff"
    default = "linear"
    allowed = ("linear", "sign")
    example = "sign"
    help = "linear scores a strategy by the total bid A, and sign by the sign of A."
    any_strategies = True
    exact = True  # The scores stay integers.
    fewer_roots = 1  # A sign is smaller than a total bid by one factor sqrt(N), for N agents.
    seconds = 0.0  # This is the extra time for each agent and choice.

    @staticmethod
    def signal(value: float, bid: float) -> float:
        """Returns the number by which a round scores the strategies: the sign of its total bid.

        It is called only if the payoff is "sign", so it does not need the parameter's `value`.
        """
        return np.sign(bid)
