"""The runs of the other games, and the seed means that figure 11 shows."""

import pandas as pd

from minority_game.pipeline.analysis.gather import Rows, flat, seed_means


def game_runs(runs: Rows) -> pd.DataFrame:
    return flat(runs)


def game_runs_more(runs: Rows) -> pd.DataFrame:
    return flat(runs)


def sign_runs(runs: Rows) -> pd.DataFrame:
    return flat(runs)


def crowded_runs(runs: Rows) -> pd.DataFrame:
    return flat(runs)


def games(game_runs: pd.DataFrame) -> pd.DataFrame:
    return seed_means(game_runs)
