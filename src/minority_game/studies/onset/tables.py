"""This module tabulates the measured values of what the paper derives for the first steps."""

import pandas as pd

from minority_game.pipeline.analysis.gather import Rows, flat


def onset(runs: Rows) -> pd.DataFrame:
    """Returns one row for each run, with entries of its matrices at the times 0 and 1.

    `c10` is the correlation C(1, 0), and `g10` the response G(1, 0). The `noise` columns are the
    covariance Sigma of the effective agent's noise, which is twice the volatility matrix.
    """
    return pd.DataFrame(
        {
            **{key: run[key] for key in ("agents", "alpha", "p", "q0", "seed")},
            "c10": run["correlation"][1][0],
            "g10": run["response"][1][0],
            "noise00": 2 * run["volatility_matrix"][0][0],
            "noise10": 2 * run["volatility_matrix"][1][0],
            "noise11": 2 * run["volatility_matrix"][1][1],
        }
        for run in runs
    )


def onset_more(runs: Rows) -> pd.DataFrame:
    """Returns the table of `onset` for the runs on further seeds."""
    return onset(runs)


def thaw(runs: Rows) -> pd.DataFrame:
    """Returns one row for each run, which says how many agents switch strategy and how soon."""
    return flat(runs)
