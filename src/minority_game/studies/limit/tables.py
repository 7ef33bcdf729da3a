"""The runs, and the constants that they tend to."""

import pandas as pd

from minority_game.pipeline.analysis.gather import Rows, flat
from minority_game.pipeline.analysis.statistics import at_alpha_zero


def limit_runs(runs: Rows) -> pd.DataFrame:
    return flat(runs)


def prepared_runs(runs: Rows) -> pd.DataFrame:
    return flat(runs)


def frozen_runs(runs: Rows) -> pd.DataFrame:
    return flat(runs)


def is_volatile(runs: pd.DataFrame) -> bool:
    """Whether these runs, at their smallest alpha, oscillate more than they freeze."""
    last = runs[runs["alpha"] == runs["alpha"].min()]
    return bool(last["d"].mean() > last["c"].mean())


def small_alpha_quantities(runs: pd.DataFrame) -> dict[str, pd.Series]:
    """What should tend to a constant in runs of one q0, by the branch that they end up on."""
    alpha = runs["p"] / runs["agents"]
    if is_volatile(runs):
        own = {"phi0": runs["phi"], "Lambda": runs["width_total"]}
        own["sigma*sqrt(alpha)"] = runs["sigma"] * alpha**0.5
    else:
        own = {"kappa": (1 - runs["phi"]) / alpha, "sigma/sqrt(alpha)": runs["sigma"] / alpha**0.5}
    return {**own, "c+d": runs["c"] + runs["d"]}


def constants(limit_runs: pd.DataFrame) -> pd.DataFrame:
    rows = [
        (q0, name, *at_alpha_zero(runs, values), runs["stationary"].all())
        for q0, runs in limit_runs.groupby("q0")
        for name, values in small_alpha_quantities(runs).items()
    ]
    return pd.DataFrame(rows, columns=["q0", "constant", "value", "error", "stationary"])
