"""Turns whatever is given as a seed into the one integer that is recorded.

The seed decides the market, which is the random draw of all agents' strategies.
"""

import numpy as np

from minority_game.errors import warn
from minority_game.inputs.values import integer, unwrap_scalar

MAX_SEED = 2**63 - 1  # Tables store seeds as signed 64-bit integers.


def read_seed(name: str, value: object) -> int:
    """Returns the seed for a whole number, a NumPy Generator or a SeedSequence.

    A Generator is advanced, so it gives a new seed each time. A float too large to hold every
    digit gets a warning, and an invalid value raises InputError. Both call the setting `name`.
    """
    if isinstance(value, np.random.Generator):
        return int(value.integers(MAX_SEED, endpoint=True))
    if isinstance(value, np.random.SeedSequence):
        return int(value.generate_state(1, np.uint64)[0]) >> 1  # A seed has only 63 bits.
    seed = integer(name, value, low=0, high=MAX_SEED)
    scalar = unwrap_scalar(value)
    if isinstance(scalar, float | np.floating):
        significand_bits = np.finfo(type(scalar)).nmant + 1
        if seed.bit_length() > significand_bits:
            warn(
                f"{name} = {scalar} is a float too large to hold every digit, so it may name "
                'another market than was meant. Keep it an integer: take table["seed"][k], not a '
                "row of floats"
            )
    return seed


def warn_if_seed_is_none(seed: object) -> None:
    """Warns if the seed is None, which means a fresh seed in NumPy but the default seed here."""
    if seed is None:
        advice = "For a new market each time, pass seed=numpy.random.default_rng()."
        warn(f"seed=None means seed 1, so each such call repeats. {advice}")
