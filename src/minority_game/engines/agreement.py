"""Compares a compiled engine with NumPy's on a small run, to catch an edit to compiled code.

An engine is one implementation of the game, and `run` holds the settings of one simulation. The
paper's game is the batch game with two strategies. A variant is a setting that departs from it,
such as `temperature`, and `run.variants` maps those in force to their values.
`uses_paper_engines(run)` is true for the paper's game, however its strategies are drawn.
"""

from typing import Any

import numpy as np

from minority_game.engines.base import Engine
from minority_game.engines.catalogue import uses_paper_engines
from minority_game.engines.start import ValuationScale
from minority_game.errors import InputError
from minority_game.parameters import Parameters


def trial_run(run: Parameters | None) -> Parameters:
    """Returns the settings of a small run with the same variants, on which to compare engines.

    A variant whose value is a number gets its typical value, `variant.example`. The small run has
    no variants if `run` is None, or if its variants only change how the strategies are drawn.
    """
    variants = {} if run is None or uses_paper_engines(run) else run.variants
    settings: dict[str, Any] = {
        variant.name: value if isinstance(value, str) else variant.example
        for variant, value in variants.items()
    }
    # The sizes only have to make the trial quick. The information takes p values, and an on-line
    # game gets fewer, because it plays the p rounds of a step one by one.
    p = 16 if settings.get("game") == "online" else 128
    return Parameters(agents=70, alpha=p / 70, **settings)


def _all_outputs(engine: Engine, run: Parameters) -> np.ndarray:
    """Plays nine steps, and returns the bids and the agents' statistics in one flat array.

    The agents start from valuations q of 0, which is a tie, and of both signs. The array holds each
    step's sums of the total bids and of their squares, and each agent's last choice and final lead
    in score. For the last six steps, it also has the counts of all choices, and the mean square of
    the predictable part of the total bid.
    """
    scale = ValuationScale(run)
    # The spherical game refuses any initial valuation q0 but 0. So the agents' different starts are
    # added to the result of `start`, and not passed to it.
    unbiased = scale.start(q0=0)
    engine.resume({"q": unbiased + np.resize([0, 1, -2], len(unbiased)) * round(scale.unit / 4)})
    burn_in = engine.advance(3)
    engine.count_anew()
    outputs: list[Any] = [burn_in, engine.advance(6), engine.spins(), engine.choices()]
    return np.concatenate([*outputs, engine.leads(), [engine.scaled_predictability()]], axis=None)


def disagreement_error(name: str, game: str, numpy_file: str) -> InputError:
    """Returns the error for a compiled engine whose numbers differ from NumPy's in some game.

    `name` is the compiled engine's, `game` describes the game in words, and `numpy_file` is the
    source file of the NumPy engine.
    """
    return InputError(
        f'the compiled engine "{name}" and NumPy\'s in {numpy_file} give other numbers for {game}. '
        "To change the game, edit NumPy's engine alone, or write a variant, which all engines "
        "follow (docs/extending.md)"
    )


def require_agreement(name: str, engine: Engine, reference: Engine, run: Parameters) -> None:
    """Plays a few steps of the run on both engines, and raises InputError if they differ.

    `engine` is the compiled one, which the error calls `name`, and `reference` is NumPy's. Both
    must have been built for `run`, on the same strategies.
    """
    actual, expected = _all_outputs(engine, run), _all_outputs(reference, run)
    if actual.shape != expected.shape or not np.allclose(
        actual, expected, rtol=1e-7, atol=1e-7, equal_nan=True
    ):
        file = "engines/reference.py" if uses_paper_engines(run) else "engines/general.py"
        raise disagreement_error(name, run.variants_in_words, file)
