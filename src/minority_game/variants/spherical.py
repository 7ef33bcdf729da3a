"""This variant gives the spherical game, in which an agent's spin is its valuation q itself.

After each step, all q are rescaled so that their root mean square stays at the radius L.
A valuation measures the lead of an agent's first strategy over its second. The spin weights the two
strategies, and in the usual game has the two `levels` +1 and -1. `value` is L, and q0 is the
initial valuation that the user gives. The methods are called whenever model = "spherical".
"""

from typing import Any

import numpy as np

from minority_game.inputs.values import equals_up_to_rounding, refusal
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
        """Raises InputError if the settings `run` have a q0 other than 0, or another variant.

        A variant is an optional change of the rules. Only `similarity`, which correlates an agent's
        two strategies, may be added to this one.
        """
        refuse_other_variants(run, "similarity")
        self.start(run.radius, run.q0)

    def start(self, value: float, q0: Any) -> float:
        """Returns the radius, at which every valuation starts. Raises InputError unless q0 is 0."""
        if not all(equals_up_to_rounding(value, 0) for value in np.unique(q0)):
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
