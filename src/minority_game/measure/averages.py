"""This module takes means over seeds, from a table with one row for each run.

A run is one simulation. Its row has its settings, its seed, and its observables, such as the
volatility `sigma`. A variant is a setting that can depart from the paper's game, such as
`temperature`, and `PLAIN_GAME` maps each variant's name to its value in the paper's game.
"""

from collections.abc import Sequence

import pandas as pd

from minority_game.measure.observables import OBSERVABLE_FIELDS
from minority_game.parameters import PLAIN_GAME

# These are the observables of the paper's figures, which the solver computes too: the persistent
# and the oscillating correlation, the share of frozen agents, and the volatility.
OBSERVABLES = ("c", "d", "phi", "sigma")
# The drift compares the two halves of one run, so its mean over seeds would say nothing.
AVERAGED_OBSERVABLES = tuple(name for name in OBSERVABLE_FIELDS if name != "drift")
# Runs that agree in these columns differ only in their seed.
SETTINGS = ("agents", "alpha", "p", "q0", "steps", "burn_in", *PLAIN_GAME)


def fill_variant_defaults(runs: pd.DataFrame) -> pd.DataFrame:
    """Returns the table with a column for every variant.

    A table from an older release may lack one. Its runs then had the value of the paper's game.
    """
    missing = {name: default for name, default in PLAIN_GAME.items() if name not in runs}
    return runs.assign(**missing)


def over_seeds(runs: pd.DataFrame, keys: Sequence[str], values: Sequence[str]) -> pd.DataFrame:
    """Averages some columns over the runs that agree in some others.

    Args:
        runs: A table with one row for each run.
        keys: The columns by which the runs are grouped.
        values: The columns to average.

    Returns:
        A table with one row for each group. It has the keys, the number of runs as `seeds`, each
        value's mean under its own name, and its standard error as `NAME_error` (NaN for one seed).
        If `runs` has the column `stationary`, so has this: it says whether all runs settled,
        in that the `OBSERVABLES` agree between the two halves of each run's measured steps.
    """
    groups = runs.astype(dict.fromkeys(values, float)).groupby(list(keys), dropna=False)
    columns = {"seeds": groups.size()}
    for name in values:
        columns[name] = groups[name].mean()
        columns[f"{name}_error"] = groups[name].sem()
    if "stationary" in runs:
        columns["stationary"] = groups["stationary"].all()
    return pd.DataFrame(columns).reset_index()


def seed_means(runs: pd.DataFrame) -> pd.DataFrame:
    """Returns one row for each setting, with its observables' means and errors over the seeds.

    The rows are grouped by `SETTINGS`, and the columns are those of `over_seeds`.
    """
    measured = [name for name in AVERAGED_OBSERVABLES if name in runs]
    return over_seeds(fill_variant_defaults(runs), SETTINGS, measured)
