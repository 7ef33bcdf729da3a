"""This module tabulates the other games. `setting` names an entry of `plan.GAME_SETTINGS`."""

from typing import Any

import pandas as pd

from minority_game.parameters import PLAIN_GAME
from minority_game.pipeline.analysis.gather import OBSERVABLES, Rows, flat, with_errors
from minority_game.studies.family.plan import GAME_SETTINGS


def _game_name(run: dict[str, Any]) -> str:
    """Returns the name of the study's game that has just this run's variants, batch or on-line."""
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
    """Returns one row for each of the solver's solutions, with its game's name as `setting`."""
    columns = ["alpha", "steps", "samples", *with_errors(OBSERVABLES)]
    return pd.DataFrame(runs)[columns].assign(setting=[_game_name(run) for run in runs])


def family_memory(runs: Rows) -> pd.DataFrame:
    """Returns one row for each market that was played from two starts."""
    return family_runs(runs)


def family_tails(runs: Rows) -> pd.DataFrame:
    """Returns one row for each grand canonical market, with the statistics of its total bid."""
    return flat(runs)
