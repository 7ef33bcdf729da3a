"""This module tabulates the measured values of what the paper derives for the first steps.

N agents react to p values of the information, alpha is p / N, and q0 is their initial valuation.
`Rows` is a list with one dictionary of settings and results for each run, and `flat` turns it into
a table with a column for each key.
"""

import pandas as pd

from minority_game.pipeline.analysis.gather import Rows, flat


def onset(runs: Rows) -> pd.DataFrame:
    """Returns one row for each run, with entries of its matrices at the times 0 and 1.

    `c10` is the correlation C(1, 0) of the agents' choices, and `g10` their response G(1, 0) to a
    field. The `noise` columns are the covariance Sigma of the noise that one agent meets in the
    theory. It is twice the volatility matrix, the covariance of the total bids at two times.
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
    """Returns the table of `onset` for a second set of runs, which have other seeds."""
    return onset(runs)


def thaw(runs: Rows) -> pd.DataFrame:
    """Returns one row for each run, which says how many agents switch strategy and how soon.

    `share` is the share of agents who ever switch, and `half_time` the time by which half of those
    have. `c20` and `c21` are the correlations C(2, 0) and C(2, 1) of the agents' choices.
    """
    return flat(runs)
