"""Means over seeds, from a table with one row per run."""

from collections.abc import Sequence

import pandas as pd

from minority_game.parameters import PLAIN_GAME

OBSERVABLES = ("c", "d", "phi", "sigma")
SETTINGS = ("agents", "alpha", "p", "q0", "steps", "burn_in", *PLAIN_GAME)


def with_all_rules(runs: pd.DataFrame) -> pd.DataFrame:
    """A rule that an older table does not mention was that of the paper's game."""
    return runs.assign(**{name: usual for name, usual in PLAIN_GAME.items() if name not in runs})


def over_seeds(runs: pd.DataFrame, keys: Sequence[str], values: Sequence[str]) -> pd.DataFrame:
    """Each value's mean and standard error (NaN for one seed), and whether all runs settled."""
    groups = runs.astype(dict.fromkeys(values, float)).groupby(list(keys), dropna=False)
    columns = {"seeds": groups.size()}
    for value in values:
        columns[value], columns[f"{value}_error"] = groups[value].mean(), groups[value].sem()
    if "stationary" in runs:
        columns["stationary"] = groups["stationary"].all()
    return pd.DataFrame(columns).reset_index()


def seed_means(runs: pd.DataFrame) -> pd.DataFrame:
    values = [
        name for name in (*OBSERVABLES, "mean_bid", "predictability", "active") if name in runs
    ]
    return over_seeds(with_all_rules(runs), SETTINGS, values)
