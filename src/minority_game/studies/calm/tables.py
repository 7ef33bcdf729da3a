"""This module tabulates the approach to the calm state, and that state's volatility.

The calm state follows from a large initial valuation. sigma is the volatility, and phi the share of
frozen agents, who never switch strategy. The others are fickle. alpha is p / N, for N agents and p
values of the information.

`Rows` is a list with one dictionary of settings and results for each run, and `flat` turns it into
a table with a column for each key.
"""

import pandas as pd

from minority_game.pipeline.analysis.gather import Rows, flat


def calm_runs(runs: Rows) -> pd.DataFrame:
    """Returns one row for each run. `kappa` is the number of agents who are not frozen, over p."""
    return flat(runs).eval("kappa = (1 - phi) * agents / p")


def calm_volatility(small: Rows, full: Rows) -> pd.DataFrame:
    """Returns one row for each run of the small game of the fickle agents, and of the full game.

    The small game simulates only the p fickle agents, and the full game all N. `source` says which
    it is, and `scaled_variance` is sigma^2 / alpha. Only the small game has `g`, the response of an
    agent's choice one step after a small push to its valuation. Only the full game has the initial
    valuation `q0`, and `stationary`, which says whether the run had settled.
    """
    full_runs = flat(full).eval("scaled_variance = sigma**2 * agents / p")
    shared_columns = ["alpha", "p", "seed", "steps", "scaled_variance"]
    small_rows = pd.DataFrame(small)[[*shared_columns, "g"]].assign(source="small")
    full_rows = full_runs[[*shared_columns, "q0", "stationary"]].assign(source="full")
    return pd.concat([small_rows, full_rows], ignore_index=True)
