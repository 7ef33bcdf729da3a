"""One row per run."""

import pandas as pd

from minority_game.pipeline.analysis.gather import Rows, flat


def lags(runs: Rows) -> pd.DataFrame:
    return flat(runs)


def bids(runs: Rows) -> pd.DataFrame:
    return flat(runs)
