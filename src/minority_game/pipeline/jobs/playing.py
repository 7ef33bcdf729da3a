"""Plays the games of the kinds of job that several studies share."""

import math
from typing import Any

import attrs

from minority_game.engines import building
from minority_game.engines.shared_markets import MarketCache
from minority_game.game.playing import observe
from minority_game.machine.ram import MIB
from minority_game.parameters import Parameters
from minority_game.simulation import simulate

# Jobs that differ only in q0 play the same market, so it is drawn once and cached here.
_MARKET_CACHE = MarketCache(budget=256 * MIB)


def play(run: Parameters, threads: int) -> dict[str, Any]:
    """Draws a market, plays one game on it, and returns the settings and the observables."""
    _, engine = building.set_up(run, threads)
    return observe(run, engine).as_dict()


def play_shared(run: Parameters, threads: int) -> dict[str, Any]:
    """Returns what `play` does, but shares the market with other jobs, and uses one thread."""
    return observe(run, _MARKET_CACHE.start(run)).as_dict()


def record(run: Parameters, threads: int) -> dict[str, Any]:
    """Plays a game that also records sigma(t) and its correlation, volatility and response."""
    # The response G is measured with a field theta. A valuation moves by about sqrt(alpha) in a
    # step, and a field of 0.3 times that biases G(1, 0) by under 1 %.
    theta = 0.3 * math.sqrt(run.alpha)
    records = "sigma_t", "correlation", "volatility_matrix", "response"
    return simulate(**attrs.asdict(run), record=records, theta=theta, threads=threads).as_dict()
