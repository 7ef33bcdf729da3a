"""This module tabulates the runs of games other than the paper's.

A variant is a setting in which a game differs from the paper's, whose values `PLAIN_GAME` holds.
`GAME_SETTINGS` maps each game's name to its variants, as in "noise": {"noise": 1.0}. A market is
one random draw of the agents' strategies.

`Rows` is a list with one dictionary of settings and results for each run, and `flat` turns it into
a table with a column for each key.
"""

from typing import Any

import pandas as pd

from minority_game.parameters import PLAIN_GAME
from minority_game.pipeline.analysis.gather import OBSERVABLES, Rows, flat, with_errors
from minority_game.studies.family.plan import GAME_SETTINGS


def _game_name(run: dict[str, Any]) -> str:
    """Returns the name in `GAME_SETTINGS` of the game that has exactly this run's variants.

    `run` holds one run's settings and results. Its `game`, batch or on-line, is ignored.
    """
    run_variants = {
        key: run[key]
        for key, papers_value in PLAIN_GAME.items()
        if key != "game" and run.get(key, papers_value) != papers_value
    }
    return next(name for name, variants in GAME_SETTINGS.items() if variants == run_variants)


def family_runs(runs: Rows) -> pd.DataFrame:
    """Returns one row for each run, with the name of its game as `setting`."""
    return flat(runs).assign(setting=[_game_name(run) for run in runs])


def family_solutions(runs: Rows) -> pd.DataFrame:
    """Returns one row for each of the solver's solutions, with its game's name as `setting`.

    The solver treats infinitely many agents, by drawing `samples` histories of a single one. Each
    observable, such as `sigma`, has its error in a column such as `sigma_error`.
    """
    columns = ["alpha", "steps", "samples", *with_errors(OBSERVABLES)]
    return pd.DataFrame(runs)[columns].assign(setting=[_game_name(run) for run in runs])


def family_memory(runs: Rows) -> pd.DataFrame:
    """Returns one row for each market that was played from two starts.

    `difference` is the mean square difference between the agents' time-averaged choices in the two
    games. It is near zero if the start is forgotten.
    """
    return family_runs(runs)


def family_tails(runs: Rows) -> pd.DataFrame:
    """Returns one row for each run of the grand canonical game, in which agents may stay out.

    Its results describe the total bid: its `kurtosis`, its tails (`beyond`) and the autocorrelation
    of its size (`clustering`).
    """
    return flat(runs)
