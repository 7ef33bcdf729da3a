"""This module gathers the run files of one of the user's sweeps into a table.

`Rows` is a list with one dictionary of settings and results for each run, and `flat` turns it into
a table with a column for each key.
"""

import pandas as pd

from minority_game.pipeline.analysis.gather import Rows, flat


def table(runs: Rows) -> pd.DataFrame:
    """Returns one row for each run of the sweep."""
    return flat(runs)
