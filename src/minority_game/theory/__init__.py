"""The closed forms. docs/theory.md maps each equation to its function.

Each takes numbers, or lists, arrays and Series that broadcast. Where numbers give None, arrays
give NaN.
"""

from minority_game.theory.collective import calm_threshold, switch
from minority_game.theory.ergodic import Stationary, alpha_c, stationary
from minority_game.theory.frozen import Calm, calm
from minority_game.theory.mixtures import Mixed, mixed
from minority_game.theory.models import GrandCanonical, Spherical, grand_canonical, spherical
from minority_game.theory.onset import FirstSteps, first_steps
from minority_game.theory.small_alpha import (
    q_c,
    sigma_high,
    sigma_low,
    transcendental_roots,
    volatile_state,
)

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
