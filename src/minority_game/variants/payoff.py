"""Challet and Zhang's payoff: a strategy is scored by the sign of the total bid."""

import numpy as np

from minority_game.variants.base import Variant


class Payoff(Variant):
    name, default, allowed, example = "payoff", "linear", ("linear", "sign"), "sign"
    help = "linear scores a strategy by the total bid A, and sign by the sign of A."
    any_strategies = exact = True
    fewer_roots, seconds = 1, 0.0

    @staticmethod
    def signal(value: float, bid: float) -> float:
        return np.sign(bid)
