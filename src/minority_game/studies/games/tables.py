"""This module tabulates the runs of the other games, and the means that figure 11 shows."""

import pandas as pd

from minority_game.pipeline.analysis.gather import Rows, flat, seed_means
from minority_game.studies.games.mixed import make_mixed_groups
from minority_game.theory.mixed_markets import mixed


def game_runs(runs: Rows) -> pd.DataFrame:
    """Returns one row for each run."""
    return flat(runs)


def game_runs_more(runs: Rows) -> pd.DataFrame:
    """Returns one row for each run on the further seeds."""
    return flat(runs)


def sign_runs(runs: Rows) -> pd.DataFrame:
    """Returns one row for each run with real history and the sign payoff."""
    return flat(runs)


def crowded_runs(runs: Rows) -> pd.DataFrame:
    """Returns one row for each run with more than two strategies at very small alpha."""
    return flat(runs)


def mixed_runs(runs: Rows) -> pd.DataFrame:
    """Returns one row for each group in each run of a mixed market, with its gain and the theory's.

    The theory's columns are NaN where the market is crowded, because it gives no number there.
    """
    sizes = {(run["agents"], run["memory"]) for run in runs}
    theory_by_size = {size: mixed(make_mixed_groups(*size)) for size in sizes}
    rows = []
    for run in runs:
        prediction = theory_by_size[run["agents"], run["memory"]]
        rows += [
            {
                **{key: run[key] for key in ("agents", "memory", "seed", "steps", "sigma")},
                "sigma_theory": prediction.sigma or float("nan"),
                "group": group_name,
                "gain": gain,
                "gain_theory": prediction.groups["gain"][group_name],
            }
            for group_name, gain in run["gains"].items()
        ]
    return pd.DataFrame(rows)


def games(game_runs: pd.DataFrame) -> pd.DataFrame:
    """Returns the observables' means over seeds, and their standard errors."""
    return seed_means(game_runs)
