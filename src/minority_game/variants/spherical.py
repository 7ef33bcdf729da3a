"""This variant gives the spherical game, in which an agent's spin is its valuation q itself.

After each step, all q are rescaled so that their root mean square stays at the radius L.
The spin weights an agent's two strategies, and is +1 or -1 in the usual game. `value` is L, and q0
is the initial valuation that the user gives. The methods are called whenever model = "spherical".
"""

from typing import Any

import numpy as np

from minority_game.inputs.values import refusal
from minority_game.variants.base import Agents, Variant
from minority_game.variants.form import refuse_other_variants


class Radius(Variant):
    name = "radius"
    default = 1.0
    allowed = (1e-9, 1e9)
    example = 0.8
    symbol = "L"
    help = "L. In the spherical game, the root mean square of the valuations, and their start."
    model = "spherical"
    levels = ()

    def check(self, run: Any) -> None:
        """Refuses the settings `run` if q0 is not 0, or any variant but `similarity` is added."""
        refuse_other_variants(run, "similarity")
        self.start(run.radius, run.q0)

    def start(self, value: float, q0: Any) -> float:
        """Returns the radius, at which every valuation starts. Raises InputError unless q0 is 0."""
        if np.any(q0):
            raise refusal("q0", q0, "0 with model = spherical, which starts at its radius")
        return value

    @staticmethod
    def learn(value: float, agents: Agents, gain: np.ndarray) -> np.ndarray:
        """Returns the gain that moves q to q + gain, rescaled to the radius.

        `gain` is about to be added to `agents.q`, in which `agents.unit` stands for a valuation
        of 1. If q + gain is zero for all agents, it cannot be rescaled, and q stays as it is.
        """
        new_q = agents.q + gain
        root_mean_square = np.sqrt(np.mean(new_q * new_q))
        if not root_mean_square:
            return 0 * gain
        return new_q * (value * agents.unit / root_mean_square) - agents.q
