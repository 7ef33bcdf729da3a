"""This variant adds multiplicative noise, which reverses an agent's choice by chance.

The spin is s = sgn[q (1 + T' z)], where q is the valuation and z is a standard normal number.
An agent plays its first strategy if s = +1, and q is half that strategy's lead over the second.
"""

import math

import numpy as np

from minority_game.variants.base import Agents, Variant


class Noise(Variant):
    name = "noise"
    default = 0.0
    allowed = (0, 1e12)
    example = 0.8
    symbol = "T'"
    help = "T'. Above 0, any choice is reversed with probability erfc(1 / (sqrt(2) T')) / 2."
    exact = True  # The valuations can still be kept as integers.
    frozen_by_valuation = True  # An agent counts as frozen if its q keeps its sign.
    order = 1  # `choose` is called after that of the variants with order 0.
    seconds = 3e-9  # It takes about this long for each agent.

    @staticmethod
    def choose(
        value: float, agents: Agents, choice: np.ndarray, rng: np.random.Generator
    ) -> np.ndarray:
        """Returns the choices, each of them reversed with the probability that 1 + T' z < 0.

        `value` is the noise strength T', and this is called only if it is above 0. `choice` holds
        0 or 1 for each of the `agents.n` agents, for its first or second strategy.
        """
        reversal_probability = math.erfc(1 / (math.sqrt(2) * value)) / 2
        is_reversed = rng.random(agents.n) < reversal_probability
        return choice ^ is_reversed.view(np.int8)
