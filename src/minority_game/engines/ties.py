"""Breaks ties between an agent's best strategies at random, in NumPy.

The random number of an agent in a round is a hash of a key, the round's number and the agent's
place. So there is no generator whose state must be saved, and every engine makes the same choice.
`compiled/ties.py` has the same hash for the kernels.

SplitMix64 turns the key and the round into 64 bits. For agents with two strategies, these seed
SplitMix64 again, and each bit of its output is the coin of one place. With more strategies, each
half of them enters one of two steps that mix the place by multiplying and shifting. Those steps use
32 bits, so that they vectorise.
"""

from typing import Any

import numpy as np

from minority_game.engines.edits import note_numpy_engine
from minority_game.market import random_stream

note_numpy_engine(__file__)  # An edit to this file turns the compiled engines off.

TIE_KEY_LIMIT = 2**63  # Every key is below this.
NO_TIE_KEY = -1  # A kernel takes this in place of a key if a tie goes to the first strategy.
_TIE_STREAM = 1004  # This follows the numbers of the random streams in `market.py`.


def draw_tie_key(seed: int, agents: int, p: int) -> int:
    """Returns the key of a market with this seed, N agents and p values of the information."""
    return int(random_stream(seed, agents, p, _TIE_STREAM).bit_generator.random_raw()) >> 1


def _split_mix(seed: int, position: Any) -> Any:
    """Returns the 64 bits of SplitMix64 at a position from 0, which is an int or a uint64 array."""
    mask = 2**64 - 1
    bits = (seed + (position + 1) * 0x9E3779B97F4A7C15) & mask
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9 & mask
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EB & mask
    return bits ^ bits >> 31


def random_ranks(
    key: int, round_number: int, places: np.ndarray, counts: np.ndarray, strategies: int
) -> np.ndarray:
    """Returns, for the agent at each place, a random whole number from 0 to below its count.

    `counts` says how many of its `strategies` are best. With more than two strategies, 24 random
    bits are scaled, so each number's probability is within 2^-24 of 1 / count.
    """
    hashed_round = _split_mix(key, round_number)
    if strategies == 2:
        words, shifts = np.divmod(places.astype(np.uint64), 64)
        coins = _split_mix(hashed_round, words) >> shifts & 1
        return np.asarray(coins.astype(int) * (counts - 1))
    high, low = divmod(hashed_round, 2**32)
    bits = places.astype(np.uint32) * np.uint32(0x9E3779B9) + np.uint32(low)
    bits = (bits ^ bits >> 16) * np.uint32(0x21F0AAAD) + np.uint32(high)
    bits = (bits ^ bits >> 15) * np.uint32(0x735A2D97)
    return np.asarray((bits >> 8) * counts >> 24)


def choose_among_best(
    scores: np.ndarray, key: int, round_number: int, first_place: int = 0
) -> np.ndarray:
    """Returns the index of one of each agent's best strategies, all of which are equally likely.

    `scores` is indexed [strategy, agent]. The agents have the places from `first_place` on.
    """
    best_so_far = np.cumsum(scores == scores.max(axis=0), axis=0)
    places = np.arange(first_place, first_place + scores.shape[1])
    ranks = random_ranks(key, round_number, places, best_so_far[-1], strategies=len(scores))
    return np.asarray((best_so_far <= ranks).sum(axis=0))
