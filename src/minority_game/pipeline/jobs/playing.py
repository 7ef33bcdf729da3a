"""Plays the games of the kinds of job that several studies share.

`run` holds the settings of one game. Its market is the agents' randomly drawn strategies, and an
engine is the object that plays on it. Each function returns one dictionary, with the settings and
the measured observables, such as the volatility "sigma". alpha is p / N, for N agents and p values
of the information.
"""

import math
from typing import Any

import attrs

from minority_game.engines import building
from minority_game.engines.shared_markets import MarketCache
from minority_game.game.playing import observe
from minority_game.machine.ram import MIB
from minority_game.parameters import Parameters
from minority_game.simulation import simulate

# Jobs that differ only in the initial valuation q0 play the same market, so it is cached here.
_MARKET_CACHE = MarketCache(budget=256 * MIB)


def play(run: Parameters, threads: int) -> dict[str, Any]:
    """Draws a market, and plays one game on it with up to `threads` threads."""
    _, engine = building.set_up(run, threads)
    return observe(run, engine).as_dict()


def play_shared(run: Parameters, threads: int) -> dict[str, Any]:
    """Returns what `play` does, but shares the market with other jobs, and ignores `threads`."""
    return observe(run, _MARKET_CACHE.start(run)).as_dict()


def record(run: Parameters, threads: int) -> dict[str, Any]:
    """Plays a game, and adds its time series to the result.

    These are the volatility at each step, and three matrices over pairs of steps (t, t'): the
    correlation of the agents' choices, the covariance of the total bid, and the response G of the
    choices to a small field on the agents' valuations of their strategies.
    """
    # The response G is measured with a field theta. A valuation moves by about sqrt(alpha) in a
    # step, and a field of 0.3 times that biases G(1, 0) by under 1 %.
    theta = 0.3 * math.sqrt(run.alpha)
    array_names = "sigma_t", "correlation", "volatility_matrix", "response"
    return simulate(**attrs.asdict(run), record=array_names, theta=theta, threads=threads).as_dict()
