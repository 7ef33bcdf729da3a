"""Which closed form, if any, describes a given game."""

import functools
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from minority_game.parameters import PLAIN_GAME
from minority_game.theory.ergodic_state import alpha_c, stationary
from minority_game.theory.grand_canonical_game import grand_canonical
from minority_game.theory.spherical_game import spherical

# Each model's closed form, and the rules that are its arguments.
_SOLVED: dict[str, tuple[Any, tuple[str, ...]]] = {
    "minority": (stationary, ("impact", "noise", "similarity", "strategies")),
    "grand_canonical": (grand_canonical, ("threshold", "producers")),
    "spherical": (spherical, ("radius",)),
}
# These leave the time means alone.
_FREE = ("model", "game", "temperature")
_PREDICTED = ("c", "d", "phi", "active", "predictability", "sigma", "sigma_approx", "sigma_online")
_MARGINS = {"batch": 1.45, "online": 1.25}  # times alpha_c
_alpha_c = functools.lru_cache(alpha_c)


@functools.lru_cache(4096)  # each seed and each observable asks for the same state
def _state(formula: Any, alpha: float, **rules: float) -> Any:
    return formula(alpha, **rules)


def _solved(settings: Mapping[str, Any]) -> tuple[Any, dict[str, Any]]:
    """The stationary state, if the game has one, and all its rules."""
    rules = {key: settings.get(key, usual) for key, usual in PLAIN_GAME.items()}
    formula, arguments = _SOLVED.get(rules["model"], (None, ()))
    others = {key for key in rules if rules[key] != PLAIN_GAME[key] and key not in arguments}
    if formula is None or others - {*_FREE}:
        return None, rules
    return _state(formula, settings["alpha"], **{key: rules[key] for key in arguments}), rules


def prediction(name: str, settings: Mapping[str, Any]) -> float:
    """The theory's value of an observable, or NaN where there is none.

    `settings` holds alpha, and any rules that are not the paper's.
    """
    state, rules = _solved(settings)
    online, warm = rules["game"] == "online", rules["temperature"] > 0
    # A warm agent may switch though its valuation keeps its sign, or is smoother in a batch step.
    if state is None or (warm and name == "phi"):
        return np.nan
    if name == "sigma" and not hasattr(state, name):
        name = "sigma_online" if online else "" if warm else "sigma_approx"
    holds = getattr(state, "ergodic", True) or name == "predictability"
    value = getattr(state, name, None) if holds and name in _PREDICTED else None
    return np.nan if value is None else float(value)


def reliable_prediction(name: str, settings: Mapping[str, Any]) -> float:
    """Leaves out the estimates of sigma near alpha_c, where they are low by over a tenth."""
    if name == "sigma" and settings.get("model", "minority") == "minority":
        rules = {key: settings.get(key, PLAIN_GAME[key]) for key in _SOLVED["minority"][1]}
        margin = _MARGINS[settings.get("game", "batch")]
        if settings["alpha"] < margin * (_alpha_c(**rules) or 0):
            return np.nan
    return prediction(name, settings)


def is_out_of_reach(settings: Mapping[str, Any]) -> bool:
    """Whether a run is too short or too small to show the theory's state, drift or no drift.

    Both needs grow with the integrated response k, and noise slows the agents further.
    """
    state, rules = _solved(settings)
    if not 0 < (k := getattr(state, "k", None) or 0) < math.inf:
        return False
    kept = math.erf(1 / (math.sqrt(2) * rules["noise"])) if rules["noise"] else 1
    return bool(
        settings.get("burn_in", math.inf) < 10 * k / kept**2 or settings.get("p", math.inf) < k
    )
