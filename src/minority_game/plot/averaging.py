"""Averages a table of runs that the user may have filtered, cut to fewer columns, or joined.

Each row is one game, with its SETTINGS, its `seed`, and measured observables such as the volatility
`sigma`. A game has N `agents` with the initial valuation `q0`, whose information takes p = alpha N
values. A variant is an optional setting, such as `noise`. PLAIN_GAME maps the name of each to its
default, which gives the game of Heimel and Coolen's paper.
"""

import numpy as np
import pandas as pd

from minority_game.errors import InputError, warn
from minority_game.measure.averages import SETTINGS, over_seeds
from minority_game.parameters import PLAIN_GAME

# The tables of every release have these columns. So a table that has them all can lack only
# variants that did not exist when it was made.
_ORIGINAL_VARIANTS = ("game", "strategies", "information", "temperature")
ORIGINAL_SETTINGS = ("agents", "alpha", "p", "q0", "steps", "burn_in", *_ORIGINAL_VARIANTS)


def restore_settings(table: pd.DataFrame) -> pd.DataFrame:
    """Returns the table with every column of settings that can be recovered.

    `minority_game.sweep` leaves in `table.attrs["sweep"]` the values of the settings that it held
    "fixed", and the names of those that it "varied". The fixed ones are restored, and any two of
    N, alpha and p give the third. A missing variant gets its default. The added column
    `is_game_known` is False where that may be wrong, or where there is no alpha.
    """
    sweep_metadata = table.attrs.get("sweep", {})
    fixed = sweep_metadata.get("fixed", {})
    runs = table.assign(**{name: value for name, value in fixed.items() if name not in table})
    if {"p", "agents"} <= set(runs):
        runs = runs.assign(alpha=runs.get("alpha", runs["p"] / runs["agents"]))
    elif {"alpha", "agents"} <= set(runs):
        runs = runs.assign(p=(runs["alpha"] * runs["agents"]).round())
    elif {"alpha", "p"} <= set(runs):
        runs = runs.assign(agents=(runs["p"] / runs["alpha"]).round())

    # A variant is lost if the sweep varied it and its column was dropped, or if a join gave its
    # column a suffix, as in "noise_x".
    names_without_suffix = {str(column).rpartition("_")[0] for column in runs}
    once_present = {*sweep_metadata.get("varied", ()), *names_without_suffix}
    lost_variants = (once_present & PLAIN_GAME.keys()) - set(runs)
    required = _ORIGINAL_VARIANTS if sweep_metadata else ORIGINAL_SETTINGS
    is_game_known = runs.reindex(columns=required).notna().all(axis=1)
    is_game_known &= not lost_variants and "alpha" in runs
    variants = {
        name: runs[name].fillna(default) if name in runs else default
        for name, default in PLAIN_GAME.items()
    }
    return runs.assign(**variants, is_game_known=is_game_known)


def average_over_seeds(table: pd.DataFrame, observables: list[str]) -> pd.DataFrame:
    """Returns the observables' means and standard errors, in one row per combination of settings.

    `observables` names columns of the table, or "sigma2" for sigma squared. A mean keeps that name,
    and its error is `NAME_error`. Each seed counts once, however many rows it has.

    The result also has the columns `drifting_share` (the share of runs whose observables were still
    changing, so that `stationary` is False), `is_game_known` (whether the table still tells which
    game was played) and, if p is known, `memory` = log2(p).
    """
    settings_only_in_index = ({*table.index.names} & {*SETTINGS, "seed"}) - {*table}
    runs = restore_settings(table.reset_index(drop=not settings_only_in_index))
    if "sigma" in runs:
        runs = runs.assign(sigma2=runs["sigma"] ** 2)
    has_size_or_q0 = bool({"alpha", "p", "agents", "q0"} & set(runs))
    if not has_size_or_q0 and runs[list(PLAIN_GAME)].nunique().max() < 2:
        raise InputError("table has no column with a setting to plot against, such as alpha")

    is_drifting = runs.get("stationary", pd.Series(True, runs.index)).eq(False)
    runs = runs.assign(drifting_share=is_drifting)
    keys = [*(name for name in SETTINGS if name in runs), "is_game_known"]
    averaged = [*observables, "drifting_share"]
    seed_column = ["seed"] if "seed" in runs else []
    runs = runs[[*keys, *averaged, *seed_column]]
    runs = runs.astype(dict.fromkeys(averaged, float)).drop_duplicates()
    if "seed" in runs and runs.duplicated([*keys, "seed"]).any():
        warn("rows of one seed differ in a setting that the table lacks; the plot averages them")
        by_seed = runs.assign(is_game_known=False).groupby([*keys, "seed"], dropna=False)
        runs = by_seed.agg(dict.fromkeys(averaged, "mean")).reset_index()
    means = over_seeds(runs, keys, averaged)
    return means.assign(memory=np.log2(means["p"])) if "p" in means else means
