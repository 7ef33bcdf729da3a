"""Multiplicative noise: s = sgn[q (1 + T' z)] with z normal, so a choice is reversed by chance."""

import math

import numpy as np

from minority_game.variants.base import Agents, Variant


class Noise(Variant):
    name, default, allowed, example, symbol = "noise", 0.0, (0, 1e12), 0.8, "T'"
    help = "T'. Above 0, any choice is reversed with probability erfc(1 / (sqrt(2) T')) / 2."
    exact = frozen_by_valuation = True
    order, seconds = 1, 3e-9

    @staticmethod
    def choose(
        value: float, agents: Agents, choice: np.ndarray, dice: np.random.Generator
    ) -> np.ndarray:
        chance = math.erfc(1 / (math.sqrt(2) * value)) / 2
        return choice ^ (dice.random(agents.n) < chance).view(np.int8)
