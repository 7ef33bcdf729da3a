"""The measured counterparts of sec:first."""

import pandas as pd

from minority_game.pipeline.analysis.gather import Rows, flat


def onset(runs: Rows) -> pd.DataFrame:
    return pd.DataFrame(
        {
            **{key: row[key] for key in ("agents", "alpha", "p", "q0", "seed")},
            "c10": row["correlation"][1][0],
            "g10": row["response"][1][0],
            "noise00": 2 * row["volatility_matrix"][0][0],
            "noise10": 2 * row["volatility_matrix"][1][0],
            "noise11": 2 * row["volatility_matrix"][1][1],
        }
        for row in runs
    )


def onset_more(runs: Rows) -> pd.DataFrame:
    return onset(runs)


def thaw(runs: Rows) -> pd.DataFrame:
    return flat(runs)
