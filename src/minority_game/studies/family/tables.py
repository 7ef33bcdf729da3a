"""One row per run or solution. `setting` names its entry in `plan.GAMES`."""

from typing import Any

import pandas as pd

from minority_game.parameters import PLAIN_GAME
from minority_game.pipeline.analysis.gather import OBSERVABLES, Rows, flat, with_errors
from minority_game.studies.family.plan import GAMES


def _setting(row: dict[str, Any]) -> str:
    rules = {k: row[k] for k, usual in PLAIN_GAME.items() if row.get(k, usual) != usual}
    rules.pop("game", None)
    return next(name for name, own in GAMES.items() if own == rules)


def family_runs(runs: Rows) -> pd.DataFrame:
    return flat(runs).assign(setting=list(map(_setting, runs)))


def family_solutions(runs: Rows) -> pd.DataFrame:
    columns = ["alpha", "steps", "samples", *with_errors(OBSERVABLES)]
    return pd.DataFrame(runs)[columns].assign(setting=list(map(_setting, runs)))


def family_memory(runs: Rows) -> pd.DataFrame:
    return family_runs(runs)


def family_tails(runs: Rows) -> pd.DataFrame:
    return flat(runs)
