"""This module gathers the study's run files into tables.

`Rows` is a list with one dictionary of settings and results for each run, and `flat` turns it into
a table with a column for each key.
"""

import pandas as pd

from minority_game.pipeline.analysis.gather import Rows, flat


def lags(runs: Rows) -> pd.DataFrame:
    """Returns one row for each run, with the correlation of the agents' choices at each lag."""
    return flat(runs)


def bids(runs: Rows) -> pd.DataFrame:
    """Returns one row for each run, with the mean and the mean square of its total bid."""
    return flat(runs)
