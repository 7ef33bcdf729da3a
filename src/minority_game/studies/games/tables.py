"""The runs of the other games, and the seed means that figure 11 shows."""

import pandas as pd

from minority_game.pipeline.analysis.gather import Rows, flat, seed_means
from minority_game.studies.games.mixed import groups_of
from minority_game.theory.mixed_markets import mixed


def game_runs(runs: Rows) -> pd.DataFrame:
    return flat(runs)


def game_runs_more(runs: Rows) -> pd.DataFrame:
    return flat(runs)


def sign_runs(runs: Rows) -> pd.DataFrame:
    return flat(runs)


def crowded_runs(runs: Rows) -> pd.DataFrame:
    return flat(runs)


def mixed_runs(runs: Rows) -> pd.DataFrame:
    """The theory's columns are NaN where the market is crowded."""
    sizes = {(run["agents"], run["memory"]) for run in runs}
    states = {size: mixed(groups_of(*size)) for size in sizes}
    return pd.DataFrame(
        {
            **{key: run[key] for key in ("agents", "memory", "seed", "steps", "sigma")},
            "sigma_theory": (state := states[run["agents"], run["memory"]]).sigma or float("nan"),
            "group": name,
            "gain": gain,
            "gain_theory": state.groups["gain"][name],
        }
        for run in runs
        for name, gain in run["gains"].items()
    )


def games(game_runs: pd.DataFrame) -> pd.DataFrame:
    return seed_means(game_runs)
