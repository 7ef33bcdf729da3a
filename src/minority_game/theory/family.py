"""Which closed form, if any, describes a given game."""

import functools
from collections.abc import Mapping
from typing import Any

import numpy as np

from minority_game.parameters import PLAIN_GAME
from minority_game.theory.ergodic import stationary
from minority_game.theory.models import grand_canonical, spherical

# Each model's closed form, and the rules that are its arguments.
_SOLVED: dict[str, tuple[Any, tuple[str, ...]]] = {
    "minority": (stationary, ("impact", "noise", "similarity")),
    "grand_canonical": (grand_canonical, ("threshold", "producers")),
    "spherical": (spherical, ("radius",)),
}
# These leave the time means alone.
_FREE = ("model", "game", "temperature")


@functools.lru_cache(4096)  # each seed and each observable asks for the same state
def _state(formula: Any, alpha: float, **rules: float) -> Any:
    return formula(alpha, **rules)


def prediction(name: str, settings: Mapping[str, Any]) -> float:
    """The theory's value of an observable, or NaN where there is none.

    `settings` holds alpha, and any rules that are not the paper's.
    """
    rules = {key: settings.get(key, usual) for key, usual in PLAIN_GAME.items()}
    formula, arguments = _SOLVED.get(rules["model"], (None, ()))
    others = [key for key in rules if rules[key] != PLAIN_GAME[key] and key not in arguments]
    online, warm = rules["game"] == "online", rules["temperature"] > 0
    # A warm agent may switch though its valuation keeps its sign, or is smoother in a batch step.
    if formula is None or set(others) - {*_FREE} or (warm and name == "phi"):
        return np.nan
    state = _state(formula, settings["alpha"], **{key: rules[key] for key in arguments})
    if name == "sigma" and not hasattr(state, name):
        name = "sigma_online" if online else "" if warm else "sigma_approx"
    holds = getattr(state, "ergodic", True) or name == "predictability"
    value = getattr(state, name, None) if holds else None
    return np.nan if value is None else float(value)
