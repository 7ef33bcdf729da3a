"""Turns whatever is given as a seed into the one integer that is recorded."""

import warnings

import numpy as np

from minority_game.inputs.values import integer

MAX_SEED = 2**63 - 1  # tables keep seeds as 64-bit integers


def read_seed(name: str, value: object) -> int:
    if isinstance(value, np.random.Generator):
        return int(value.integers(MAX_SEED, endpoint=True))
    if isinstance(value, np.random.SeedSequence):
        return int(value.generate_state(1, np.uint64)[0]) >> 1
    return integer(name, value, 0, MAX_SEED)


def warn_of_none(seed: object) -> None:
    """For a public function to call, so that the warning names the user's line."""
    if seed is None:
        advice = "For a new market each time, pass seed=numpy.random.default_rng()."
        warnings.warn(f"seed=None means seed 1, so each such call repeats. {advice}", stacklevel=3)
