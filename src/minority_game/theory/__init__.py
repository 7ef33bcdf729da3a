"""This package holds the closed forms. docs/theory.md maps each equation to its function.

The functions take numbers, or lists, arrays and Series that broadcast. Where a number gives None,
an array gives NaN.
"""

from minority_game.theory.calm_state import Calm, calm
from minority_game.theory.ergodic_state import Stationary, alpha_c, stationary
from minority_game.theory.first_time_steps import FirstSteps, first_steps
from minority_game.theory.grand_canonical_game import GrandCanonical, grand_canonical
from minority_game.theory.mixed_markets import Mixed, mixed
from minority_game.theory.oscillation_map import calm_threshold, switch
from minority_game.theory.small_alpha import (
    q_c,
    sigma_high,
    sigma_low,
    transcendental_roots,
    volatile_state,
)
from minority_game.theory.spherical_game import Spherical, spherical

__all__ = [
    "Calm",
    "FirstSteps",
    "GrandCanonical",
    "Mixed",
    "Spherical",
    "Stationary",
    "alpha_c",
    "calm",
    "calm_threshold",
    "first_steps",
    "grand_canonical",
    "mixed",
    "q_c",
    "sigma_high",
    "sigma_low",
    "spherical",
    "stationary",
    "switch",
    "transcendental_roots",
    "volatile_state",
]
