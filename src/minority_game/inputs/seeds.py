"""Turns whatever is given as a seed into the one integer that is recorded."""

import numpy as np

from minority_game.errors import warn
from minority_game.inputs.values import integer, unwrapped

MAX_SEED = 2**63 - 1  # tables keep seeds as 64-bit integers


def read_seed(name: str, value: object) -> int:
    if isinstance(value, np.random.Generator):
        return int(value.integers(MAX_SEED, endpoint=True))
    if isinstance(value, np.random.SeedSequence):
        return int(value.generate_state(1, np.uint64)[0]) >> 1
    seed, given = integer(name, value, 0, MAX_SEED), unwrapped(value)
    if isinstance(given, float | np.floating) and seed >> (np.finfo(type(given)).nmant + 1):
        warn(
            f"{name} = {given} is a float too large to hold every digit, so it may name another "
            'market than was meant. Keep it an integer: take table["seed"][k], not a row of floats'
        )
    return seed


def warn_of_none(seed: object) -> None:
    if seed is None:
        advice = "For a new market each time, pass seed=numpy.random.default_rng()."
        warn(f"seed=None means seed 1, so each such call repeats. {advice}")
