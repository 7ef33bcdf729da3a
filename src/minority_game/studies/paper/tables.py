"""The runs, their seed means, and the two small-alpha laws of figure 3."""

from typing import Any

import numpy as np
import pandas as pd

from minority_game import theory
from minority_game.pipeline.analysis.gather import Rows, flat, seed_means


def in_sweep(table: pd.DataFrame, name: str) -> pd.DataFrame:
    """The rows that belong to one of the config's two sweeps."""
    sweep = table.attrs["config"][name]
    return table[table["alpha"].isin(sweep["alpha"]) & table["q0"].isin(sweep["q0"])]


def runs(runs: Rows) -> pd.DataFrame:
    return flat(runs)


def summary(runs: pd.DataFrame) -> pd.DataFrame:
    return seed_means(runs)


def laws(summary: pd.DataFrame) -> pd.DataFrame:
    """Both small-alpha laws, with phi0 and kappa read at the sweep's smallest alpha.

    phi0 comes from the smallest |q0| if that is below q_c, and kappa from the largest if above.
    """
    sweep = in_sweep(summary, "alpha_sweep")
    rows = sweep[(sweep["p"] == sweep["p"].min()) & (sweep["alpha"] < theory.alpha_c())]
    rows = rows.sort_values("q0", key=abs)
    found: list[tuple[Any, ...]] = []
    for row in rows[rows["q0"].abs() < theory.q_c()].head(1).itertuples():
        found.append(("high", row, "phi0", row.phi, theory.sigma_high))
    for row in rows[rows["q0"].abs() > theory.q_c()].tail(1).itertuples():
        found.append(("low", row, "kappa", (1 - row.phi) * row.agents / row.p, theory.sigma_low))
    curves = [
        (law, row.q0, constant, value, alpha, formula(alpha, value))
        for law, row, constant, value, formula in found
        for alpha in np.geomspace(0.8 * row.p / row.agents, theory.alpha_c(), 25)
    ]
    return pd.DataFrame(curves, columns=["law", "q0", "constant", "value", "alpha", "sigma"])
