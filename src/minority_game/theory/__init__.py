"""The paper's closed forms. docs/theory.md maps each equation to its function.

Each takes numbers, or lists, arrays and Series that broadcast. Where numbers give None, arrays
give NaN.
"""

from minority_game.theory.collective import switch
from minority_game.theory.ergodic import Stationary, alpha_c, stationary
from minority_game.theory.onset import FirstSteps, first_steps
from minority_game.theory.small_alpha import (
    q_c,
    sigma_high,
    sigma_low,
    transcendental_roots,
    volatile_state,
)

__all__ = [
    "FirstSteps",
    "Stationary",
    "alpha_c",
    "first_steps",
    "q_c",
    "sigma_high",
    "sigma_low",
    "stationary",
    "switch",
    "transcendental_roots",
    "volatile_state",
]
