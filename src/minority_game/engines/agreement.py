"""Holds a compiled engine against NumPy's on a small run, since an edit to one misses the other."""

from typing import Any

import numpy as np

from minority_game.engines.base import Engine
from minority_game.engines.costs import is_batch
from minority_game.engines.start import Scale
from minority_game.errors import InputError
from minority_game.parameters import Parameters


def trial_of(run: Parameters | None) -> Parameters:
    """A small run of the same game, or of the paper's if that has the same engines."""
    variants = {} if run is None or is_batch(run) else run.variants
    rules: dict[str, Any] = {
        r.name: value if isinstance(value, str) else r.example for r, value in variants.items()
    }
    p = 16 if rules.get("game") == "online" else 128
    return Parameters(agents=70, alpha=p / 70, **rules)


def _course(engine: Engine, run: Parameters) -> np.ndarray:
    engine.resume({"q": Scale(run).start(0)})
    early = engine.advance(3)
    engine.count_anew()
    seen: list[Any] = [early, engine.advance(6), engine.spins(), engine.choices()]
    return np.concatenate([*seen, engine.leads(), [engine.persistence()]], axis=None)


def disagreement(name: str, game: str, oracle: str) -> InputError:
    return InputError(
        f'the compiled engine "{name}" and NumPy\'s in {oracle} give other numbers for {game}. '
        "After an edit to one, make it in the other too, or write the new rule as a variant, "
        "which all engines follow (docs/extending.md)"
    )


def require_agreement(name: str, engine: Engine, oracle: Engine, run: Parameters) -> None:
    found, expected = _course(engine, run), _course(oracle, run)
    if found.shape != expected.shape or not np.allclose(found, expected, 1e-7, 1e-7, True):
        file = "engines/reference.py" if is_batch(run) else "engines/general.py"
        raise disagreement(name, run.rules_in_words, file)
