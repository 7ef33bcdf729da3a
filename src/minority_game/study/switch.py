"""Finds, by bisection, the q0 at which the dynamics leaves the high-volatility branch."""

import functools
import math
from collections.abc import Callable
from typing import Any

import attrs
import numpy as np

from minority_game.games.engine import BatchEngine
from minority_game.games.market import Market
from minority_game.games.methods import set_up
from minority_game.games.start import batch_start
from minority_game.observables import is_stationary, measure
from minority_game.parameters import Parameters, SolverParameters

# The paper's high-volatility state has d = 1 - phi0, which is still 0.32 at q_c, and the other
# has d of order alpha. This lies midway. sigma would not do: past the switch it is of order 1.
HIGH_BRANCH_D = 0.16
_LARGEST_Q0 = 10.0

Probe = Callable[[int], dict[str, Any]]


def bracket(is_high: Callable[[int], bool], guess: int, stride: int, limit: int) -> int | None:
    """An n near `guess` with is_high(n) and not is_high(n + 1), or None if 0..limit has none."""
    low, high = guess, guess + stride
    while not is_high(low):
        if low == 0:
            return None
        low, high, stride = max(0, low - stride), low, 2 * stride
    while is_high(high):
        if high > limit:
            return None
        low, high, stride = high, high + stride, 2 * stride
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if is_high(middle) else (low, middle)
    return low


def _search(probe: Probe, resolution: float, near: int | None = None) -> int | None:
    guess, stride = (0, math.ceil(0.32 / resolution)) if near is None else (near, 1)
    limit = round(_LARGEST_Q0 / resolution)
    return bracket(lambda n: probe(n)["d"] > HIGH_BRANCH_D, guess, stride, limit)


def _q0(n: float, resolution: float) -> float:
    return round(n * resolution, 12)


def _report(probe: Probe, low: int | None, resolution: float) -> dict[str, Any]:
    """The middle of the bracket, and the runs on either side of it."""
    if low is None:
        keys = ("switch", "d_below", "d_above", "sigma_below", "sigma_above")
        return {**dict.fromkeys(keys), "stationary": False}
    below, above = probe(low), probe(low + 1)
    return {
        "switch": _q0(low + 0.5, resolution),
        "d_below": below["d"],
        "d_above": above["d"],
        "sigma_below": below["sigma"],
        "sigma_above": above["sigma"],
        "stationary": below["stationary"] and above["stationary"],
    }


def _swing(market: Market) -> np.ndarray:
    """N q of the paper's oscillating state, at its amplitude for q0 = 0 and with Lambda = 0.

    The state's q is xi . v for some v, with spread (2 pi)^(-1/2). This takes v along (1, ..., 1).
    """
    ones = np.bitwise_count(market.bits).sum(axis=2, dtype=np.int64)
    return (ones[0] - ones[1]) * round(market.agents / math.sqrt(math.pi * market.p))


def simulated_switch(
    parameters: Parameters, short_steps: int, resolution: float, prepared: bool, threads: int
) -> dict[str, Any]:
    """The switch of one market: first with short runs, then from there with full-length ones.

    A `prepared` market starts inside the oscillation, and so shows up to which q0 that state
    exists, where the usual uniform start shows up to which q0 it is reached.
    """
    market, engine = set_up(parameters, threads)
    assert isinstance(engine, BatchEngine)
    offset = _swing(market) if prepared else 0

    def probe_for(steps: int) -> Probe:
        @functools.cache
        def probe(n: int) -> dict[str, Any]:
            engine.restart(batch_start(_q0(n, resolution), market.agents) + offset)
            seen, drift = measure(engine, steps // 2, steps // 4 * 2)
            return {**seen._asdict(), "stationary": is_stationary(drift)}

        return probe

    early = _search(probe_for(short_steps), resolution)
    full = probe_for(parameters.steps)
    return {
        "p": parameters.p,
        "switch_short": None if early is None else _q0(early + 0.5, resolution),
        **_report(full, _search(full, resolution, early), resolution),
    }


def solved_switch(parameters: SolverParameters, resolution: float) -> dict[str, Any]:
    """The switch of the N = infinity process, with the same noise at every q0."""
    from minority_game.theory.solver import solve

    @functools.cache
    def probe(n: int) -> dict[str, Any]:
        solution = solve(attrs.evolve(parameters, q0=_q0(n, resolution)))
        late = np.array_split(solution.sigma_t[parameters.measured] ** 2, 2)
        first, second = (math.sqrt(half.mean()) for half in late)
        settled = is_stationary(abs(first - second) / solution.sigma)
        return {"d": solution.d, "sigma": solution.sigma, "stationary": settled}

    return _report(probe, _search(probe, resolution), resolution)
