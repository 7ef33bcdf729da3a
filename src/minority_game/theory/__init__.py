"""The paper's closed forms. docs/theory.md maps each equation to its function."""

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
    "transcendental_roots",
    "volatile_state",
]
