"""Finds, by bisection, the q0 at which the dynamics leaves the high-volatility branch."""

import math
from collections.abc import Callable
from typing import Any

from minority_game.measure.branches import HIGH_BRANCH_D

LARGEST_Q0 = 10.0
# At larger alpha the map's outcome no longer changes just once with q0, so it is a poor guide.
GUIDED_BELOW = 0.01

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


def first_guess(alpha: float, resolution: float, prepared: bool = False) -> tuple[int, int]:
    """Where to look, and in what strides. The search goes on until it brackets the switch."""
    if alpha >= GUIDED_BELOW:
        return 0, math.ceil(0.32 / resolution)
    from minority_game.theory.oscillation_map import switch
    from minority_game.theory.small_alpha import q_c

    guess = int((q_c() if prepared else switch(alpha)) / resolution)
    return guess, 1 if prepared else max(1, guess // 25)


def search(probe: Probe, resolution: float, guess: int, stride: int) -> int | None:
    limit = round(LARGEST_Q0 / resolution)
    return bracket(lambda n: probe(n)["d"] > HIGH_BRANCH_D, guess, stride, limit)


def q0_at(n: float, resolution: float) -> float:
    return round(n * resolution, 12)


def report(probe: Probe, low: int | None, resolution: float) -> dict[str, Any]:
    """The middle of the bracket, and the runs on either side of it."""
    if low is None:
        keys = ("switch", "d_below", "d_above", "sigma_below", "sigma_above")
        return {**dict.fromkeys(keys), "stationary": False}
    below, above = probe(low), probe(low + 1)
    return {
        "switch": q0_at(low + 0.5, resolution),
        "d_below": below["d"],
        "d_above": above["d"],
        "sigma_below": below["sigma"],
        "sigma_above": above["sigma"],
        "stationary": below["stationary"] and above["stationary"],
    }
