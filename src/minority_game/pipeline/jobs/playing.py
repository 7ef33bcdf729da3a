"""The simulations that several studies share."""

import math
from typing import Any

import attrs

from minority_game.engines import methods
from minority_game.engines.shared_markets import MarketCache
from minority_game.game import observe
from minority_game.machine.ram import MIB
from minority_game.parameters import Parameters
from minority_game.simulation import simulate

# A market waits here for the jobs that play it from another q0.
_MARKETS = MarketCache(budget=256 * MIB)


def play(run: Parameters, threads: int) -> dict[str, Any]:
    return observe(run, methods.set_up(run, threads)[1]).as_dict()


def play_shared(run: Parameters, threads: int) -> dict[str, Any]:
    """`play`, on a market that is kept for the next job."""
    return observe(run, _MARKETS.start(run)).as_dict()


def record(run: Parameters, threads: int) -> dict[str, Any]:
    """sigma(t) and the three matrices."""
    # q moves by about sqrt(alpha) a step. At 0.3 of that, G_10 is biased by under 1 %.
    theta = 0.3 * math.sqrt(run.alpha)
    names = "sigma_t", "correlation", "volatility_matrix", "response"
    return simulate(**attrs.asdict(run), record=names, theta=theta, threads=threads).as_dict()
