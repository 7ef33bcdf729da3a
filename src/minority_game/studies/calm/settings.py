"""This module holds the settings of the small game.

They are kept out of the plan, so that an edit to the plan makes no run stale.
"""

import attrs

from minority_game.inputs.seeds import read_seed
from minority_game.inputs.values import field, integer, real


@attrs.frozen(kw_only=True)
class SmallGame:
    """Holds the settings of one game among the calm state's fickle agents, who still switch.

    Attributes:
        alpha: The p / N of the full game that this one stands for, where N is its number of agents.
            It must be below the critical value alpha_c.
        p: The number of values of the information, which is also the number of fickle agents.
            Beyond its upper limit, the game's sums would not be exact in floats.
        seed: The seed from which the agents are drawn.
        steps: The number of steps to play. The second half of them is measured.
    """

    # A field's arguments are the function that checks it, and its lowest and highest value.
    alpha: float = field(real, 1e-12, 0.33)
    p: int = field(integer, 2, 3000)
    seed: int = field(read_seed, default=1)
    steps: int = field(integer, 2, 10**5)
