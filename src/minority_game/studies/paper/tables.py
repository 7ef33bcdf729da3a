"""This module tabulates the paper's sweeps, and the two small-alpha laws of figure 3.

The paper is Heimel and Coolen's, and its two sweeps are grids of simulated games along alpha and
along q0.

alpha is p / N, for N agents and p values of the information, and q0 is the agents' initial
valuation. sigma is the volatility, and phi the share of frozen agents, who never switch strategy.
Below the critical alpha_c, the paper finds a high sigma if |q0| is below q_c, and a low one
otherwise.

`Rows` is a list with one dictionary of settings and results for each run, and `flat` turns it into
a table with a column for each key.
"""

from typing import Any

import numpy as np
import pandas as pd

from minority_game import theory
from minority_game.pipeline.analysis.gather import Rows, flat, seed_means
from minority_game.pipeline.analysis.predictions import select_paper_game


def select_sweep_rows(table: pd.DataFrame, name: str) -> pd.DataFrame:
    """Returns the rows that belong to the sweep `name`, "alpha_sweep" or "q0_sweep".

    The table's `attrs["config"]` is the config that it was made with, which lists each sweep's
    values of alpha and q0.
    """
    sweep = table.attrs["config"][name]
    return table[table["alpha"].isin(sweep["alpha"]) & table["q0"].isin(sweep["q0"])]


def runs(runs: Rows) -> pd.DataFrame:
    """Returns one row for each run of the two sweeps."""
    return flat(runs)


def summary(runs: pd.DataFrame) -> pd.DataFrame:
    """Returns a row for each combination of settings, with means over the seeds of its runs.

    An observable such as `sigma` keeps its name, and its standard error is `sigma_error`.
    """
    return seed_means(runs)


def laws(summary: pd.DataFrame) -> pd.DataFrame:
    """Returns points on the paper's high and low laws for sigma at small alpha.

    `summary` holds the means over seeds. Each law has one constant, which is read from the sweep's
    smallest alpha. The high law takes phi0, which is phi at the smallest |q0|. The low law takes
    kappa, which is (1 - phi) / alpha at the largest |q0|. A law is left out if that alpha is not
    below alpha_c, if no |q0| lies on the law's side of q_c, or if the game is not the paper's.

    Each law has 25 rows, from just below that alpha up to alpha_c. The columns `constant` and
    `value` name and give its constant, and `q0` is that of the runs from which it was read.
    """
    sweep = select_paper_game(select_sweep_rows(summary, "alpha_sweep"))
    smallest_alpha = sweep[(sweep["p"] == sweep["p"].min()) & (sweep["alpha"] < theory.alpha_c())]
    by_bias = smallest_alpha.sort_values("q0", key=abs)
    weakest_bias = by_bias[by_bias["q0"].abs() < theory.q_c()].head(1)
    strongest_bias = by_bias[by_bias["q0"].abs() > theory.q_c()].tail(1)

    calibrated_laws: list[tuple[Any, ...]] = []
    for row in weakest_bias.itertuples():
        calibrated_laws.append(("high", row, "phi0", row.phi, theory.sigma_high))
    for row in strongest_bias.itertuples():
        kappa = (1 - row.phi) * row.agents / row.p
        calibrated_laws.append(("low", row, "kappa", kappa, theory.sigma_low))
    points = [
        (law, row.q0, constant_name, constant, alpha, sigma_formula(alpha, constant))
        for law, row, constant_name, constant, sigma_formula in calibrated_laws
        for alpha in np.geomspace(0.8 * row.p / row.agents, theory.alpha_c(), 25)
    ]
    return pd.DataFrame(points, columns=["law", "q0", "constant", "value", "alpha", "sigma"])
