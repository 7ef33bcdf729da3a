"""This module builds a start inside the oscillating state, to test where that state exists.

A market holds the two strategies of each of N agents. A strategy is a vector of p bids of +1 or -1.
An agent's valuation q is half the lead of its first strategy, and q0 is its initial value.
"""

import math

import numpy as np

from minority_game.market import Market


def oscillating_valuations(market: Market) -> np.ndarray:
    """Returns each agent's valuation in the paper's oscillating state, as the integer N q.

    In that state q_i = xi_i . v for some vector v, where xi_i is half the difference of the agent's
    two strategies. This takes v along (1, ..., 1). It gives q the spread (2 pi)^(-1/2), which is
    the amplitude for q0 = 0 when no part of q is steady (the paper's Lambda = 0).
    """
    # The market comes in blocks of consecutive agents. A block's axes are the strategy, the agent
    # and the 64-bit words, in which one bit is set for each bid of +1.
    plus_counts = (np.bitwise_count(block).sum(axis=2, dtype=np.int64) for block in market.blocks())
    xi_sums = np.concatenate([in_first - in_second for in_first, in_second in plus_counts])
    return xi_sums * round(market.agents / math.sqrt(math.pi * market.p))
