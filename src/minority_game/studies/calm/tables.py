"""One row per run."""

import pandas as pd

from minority_game.pipeline.analysis.gather import Rows, flat


def calm_runs(runs: Rows) -> pd.DataFrame:
    return flat(runs).eval("kappa = (1 - phi) * agents / p")


def calm_volatility(small: Rows, full: Rows) -> pd.DataFrame:
    """`scaled_variance` is sigma^2 / alpha, and `g` the small game's response."""
    played = flat(full).eval("scaled_variance = sigma**2 * agents / p")
    columns = ["alpha", "p", "seed", "steps", "scaled_variance"]
    parts = {
        "small": pd.DataFrame(small)[[*columns, "g"]],
        "full": played[[*columns, "q0", "stationary"]],
    }
    return pd.concat([rows.assign(source=name) for name, rows in parts.items()], ignore_index=True)
