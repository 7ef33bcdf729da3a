"""Works out the agents' gains in a batch game, whose engines do not keep the wealth."""

import numpy as np

from minority_game.market import Market
from minority_game.parameters import Parameters

# Products are taken in float64, where they are exact, on about this many entries at a time.
ENTRIES_AT_ONCE = 2**22


def batch_gains(run: Parameters, market: Market, spins: np.ndarray, bids: np.ndarray) -> np.ndarray:
    """Returns each agent's gain in each step: minus its own bids times the attendance.

    `run` holds the game's settings, and `market.signs()` its strategies, as [strategy, agent, mu].
    `bids` is the attendance (the total bid) at each value mu of the information, as [step, mu].
    `spins` and the result are indexed [step, agent]. With two strategies, a spin s gives the first
    the weight (1 + s) / 2 and the second (1 - s) / 2, also where s is not +1 or -1.
    """
    gains, signs, bids = np.zeros(spins.shape), market.signs(), bids.astype(float)
    block_size = max(1, ENTRIES_AT_ONCE // max(bids.shape))
    for first in range(0, run.agents, block_size):
        agents = slice(first, first + block_size)
        for number, strategy in enumerate(signs[:, agents]):
            if run.strategies > 2:  # A spin is then the number of the strategy played.
                weight = spins[:, agents] == number
            else:
                weight = (1 + (1 - 2 * number) * spins[:, agents]) / 2
            if run.has_real_spins:  # The rounding of a matrix product would depend on its shape.
                losses = np.array([(strategy * row).sum(axis=1) for row in bids])
            else:
                losses = bids @ strategy.T.astype(float)
            gains[:, agents] -= weight * losses
    return gains
