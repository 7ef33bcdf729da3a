"""Reads a table of runs that its owner may have filtered, cut to fewer columns, or joined."""

import numpy as np
import pandas as pd

from minority_game.errors import InputError, warn
from minority_game.measure.averages import SETTINGS, over_seeds
from minority_game.parameters import PLAIN_GAME

# Every release's table has these. One that has them all lacks only rules that did not exist yet.
_ALWAYS = (
    "agents",
    "alpha",
    "p",
    "q0",
    "steps",
    "burn_in",
    "game",
    "strategies",
    "information",
    "temperature",
)


def _settings(table: pd.DataFrame) -> pd.DataFrame:
    """The settings that are known. `is_known` says whether those include all rules of the game."""
    noted = table.attrs.get("sweep", {})
    runs = table.assign(**{k: v for k, v in noted.get("fixed", {}).items() if k not in table})
    if {"p", "agents"} <= set(runs):
        runs = runs.assign(alpha=runs.get("alpha", runs["p"] / runs["agents"]))
    elif {"alpha", "agents"} <= set(runs):
        runs = runs.assign(p=(runs["alpha"] * runs["agents"]).round())
    elif {"alpha", "p"} <= set(runs):
        runs = runs.assign(agents=(runs["p"] / runs["alpha"]).round())
    hidden = {*noted.get("varied", ()), *(name.rpartition("_")[0] for name in map(str, runs))}
    is_known = runs.reindex(columns=_ALWAYS[-4:] if noted else _ALWAYS).notna().all(axis=1)
    is_known &= not (hidden & PLAIN_GAME.keys()) - set(runs) and "alpha" in runs
    rules = {k: runs[k].fillna(usual) if k in runs else usual for k, usual in PLAIN_GAME.items()}
    return runs.assign(**rules, is_known=is_known)


def means_of(table: pd.DataFrame, values: list[str]) -> pd.DataFrame:
    """Means with their errors, in which each market counts once, however many rows it has."""
    runs = _settings(
        table.reset_index(drop=not {*table.index.names} & {*SETTINGS, "seed"} - {*table})
    )
    if "sigma" in runs:
        runs = runs.assign(sigma2=runs["sigma"] ** 2)
    if (
        not {"alpha", "p", "agents", "q0"} & set(runs)
        and runs[list(PLAIN_GAME)].nunique().max() < 2
    ):
        raise InputError("table has no column with a setting to plot against, such as alpha")
    keys = [*(name for name in SETTINGS if name in runs), "is_known"]
    drifts, values = (
        runs.get("stationary", pd.Series(True, runs.index)).eq(False),
        [*values, "drifts"],
    )
    runs = runs.assign(drifts=drifts)
    runs = runs[[*keys, *values, *{"seed"} & set(runs)]]
    runs = runs.astype(dict.fromkeys(values, float)).drop_duplicates()
    if "seed" in runs and runs.duplicated([*keys, "seed"]).any():
        warn("rows of one seed differ in a setting that the table lacks; the plot averages them")
        markets = runs.assign(is_known=False).groupby([*keys, "seed"], dropna=False)
        runs = markets.agg(dict.fromkeys(values, "mean")).reset_index()
    means = over_seeds(runs, keys, values)
    return means.assign(memory=np.log2(means["p"])) if "p" in means else means
