"""This module gathers the study's run files into tables."""

import pandas as pd

from minority_game.pipeline.analysis.gather import Rows, flat


def lags(runs: Rows) -> pd.DataFrame:
    """Returns one row for each run, with its correlations in time."""
    return flat(runs)


def bids(runs: Rows) -> pd.DataFrame:
    """Returns one row for each market, with the moments of its total bid."""
    return flat(runs)
