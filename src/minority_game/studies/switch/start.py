"""A start inside the oscillating state, to ask where that state exists."""

import math

import numpy as np

from minority_game.market import Market


def swing(market: Market) -> np.ndarray:
    """N q of the paper's oscillating state, at its amplitude for q0 = 0 and with Lambda = 0.

    The state's q is xi . v for some v, with spread (2 pi)^(-1/2). This takes v along (1, ..., 1).
    """
    ones = (np.bitwise_count(block).sum(axis=2, dtype=np.int64) for block in market.blocks())
    along = np.concatenate([first - second for first, second in ones])
    return along * round(market.agents / math.sqrt(math.pi * market.p))
