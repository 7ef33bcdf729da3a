"""One row per run."""

import pandas as pd

from minority_game.pipeline.analysis.gather import Rows, flat


def table(runs: Rows) -> pd.DataFrame:
    return flat(runs)
