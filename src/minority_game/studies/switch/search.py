"""This module finds by bisection the switch, the q0 above which a market does not oscillate.

q0 is the agents' initial valuation, or bias towards one strategy. From a small q0 the market (one
draw of the strategies) oscillates: many agents change strategy in every step. The search tries only
a grid of q0, whose point with index n is q0 = n * resolution. sigma is the volatility, and d is the
part of the correlation of the agents' choices that has period 2. alpha is p / N, for N agents and p
values of the information.
"""

import math
from collections.abc import Callable
from typing import Any

from minority_game.measure.branches import HIGH_BRANCH_D

# A search gives up if the market still oscillates beyond this q0.
LARGEST_Q0 = 10.0
# At small alpha, the theory reduces the game to an iterated map of one variable, which predicts the
# switch. Below this alpha, a search starts from that guess. At larger alpha, the map's outcome
# changes more than once with q0, so it is a poor guide.
USE_MAP_GUESS_BELOW_ALPHA = 0.01

# A trial plays the game, or solves its theory, from the q0 with a given index. It returns `d`,
# `sigma` and `stationary`, which says whether the measurements had stopped drifting.
Trial = Callable[[int], dict[str, Any]]


def find_edge(
    is_below_edge: Callable[[int], bool], guess: int, stride: int, limit: int
) -> int | None:
    """Returns an index near `guess` such that `is_below_edge` holds there but not at the next.

    The search moves away from `guess` in strides that double, until it has the edge between two
    indices, and then bisects. It returns None if it reaches 0 or passes `limit` without an edge.
    """
    low, high = guess, guess + stride
    while not is_below_edge(low):
        if low == 0:
            return None
        low, high = max(0, low - stride), low
        stride *= 2
    while is_below_edge(high):
        if high > limit:
            return None
        low, high = high, high + stride
        stride *= 2
    while high - low > 1:
        middle = (low + high) // 2
        if is_below_edge(middle):
            low = middle
        else:
            high = middle
    return low


def first_guess(alpha: float, resolution: float, prepared: bool = False) -> tuple[int, int]:
    """Returns the index of the q0 at which a search should begin, and its first stride.

    `prepared` says that the agents' valuations start spread around q0, as they are in the
    oscillation. At small alpha, the guess is then q_c, the largest q0 at which the theory has that
    state. If all agents start at q0 itself, it is the switch that the theory's map predicts. At
    larger alpha the search begins at q0 = 0. The guess and the stride are only rough, because the
    search goes on until it has bracketed the switch.
    """
    if alpha >= USE_MAP_GUESS_BELOW_ALPHA:
        return 0, math.ceil(0.32 / resolution)
    # These imports are late, so that planning the jobs does not load the theory.
    from minority_game.theory.oscillation_map import switch
    from minority_game.theory.small_alpha import q_c

    if prepared:
        return int(q_c() / resolution), 1
    guess = int(switch(alpha) / resolution)
    return guess, max(1, guess // 25)


def last_oscillating_index(trial: Trial, resolution: float, guess: int, stride: int) -> int | None:
    """Returns the index of the q0 just below the switch, or None if no switch is found.

    A trial counts as oscillating if its d exceeds `HIGH_BRANCH_D`, which lies between the values
    in the two states. The search begins at the index `guess`, and first moves by `stride` indices.
    """
    largest_index = round(LARGEST_Q0 / resolution)
    return find_edge(lambda index: trial(index)["d"] > HIGH_BRANCH_D, guess, stride, largest_index)


def q0_at_index(index: float, resolution: float) -> float:
    """Returns the q0 at this place on the grid, without the rounding error of the product."""
    return round(index * resolution, 12)


def describe_switch(trial: Trial, index_below: int | None, resolution: float) -> dict[str, Any]:
    """Returns the switch, and d and sigma in the trials on either side of it.

    The switch is put midway between the q0 at `index_below` and the next. If that index is None,
    the search has failed, and all the numbers are None.
    """
    if index_below is None:
        keys = ("switch", "d_below", "d_above", "sigma_below", "sigma_above")
        return {**dict.fromkeys(keys), "stationary": False}
    below, above = trial(index_below), trial(index_below + 1)
    return {
        "switch": q0_at_index(index_below + 0.5, resolution),
        "d_below": below["d"],
        "d_above": above["d"],
        "sigma_below": below["sigma"],
        "sigma_above": above["sigma"],
        "stationary": below["stationary"] and above["stationary"],
    }
