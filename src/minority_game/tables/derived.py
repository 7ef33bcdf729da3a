"""The tables that follow from the theory or from other tables."""

from collections.abc import Callable
from typing import Any

import attrs
import numpy as np
import pandas as pd

from minority_game import theory
from minority_game.parameters import GAME_RULES
from minority_game.tables.gathered import OBSERVABLES
from minority_game.tables.statistics import at_alpha_zero, over_seeds
from minority_game.tables.storage import in_sweep


def _theory() -> pd.DataFrame:
    """40 points a decade from 1e-6 to 1e3, and more just above alpha_c."""
    near = theory.alpha_c() * (1 + np.geomspace(1e-6, 0.1, 16))
    grid = np.unique([*np.geomspace(1e-6, 1e3, 361), theory.alpha_c(), *near, 0.35, 0.5, 2, 4])
    frame = pd.DataFrame([attrs.asdict(theory.stationary(alpha)) for alpha in grid], dtype=float)
    return frame.assign(alpha_c=theory.alpha_c(), q_c=theory.q_c())


def _roots() -> pd.DataFrame:
    grid = np.linspace(0, theory.q_c(), 101)
    roots = [theory.transcendental_roots(q0) for q0 in grid]
    return pd.DataFrame(roots, columns=["y_small", "y_large"]).assign(q0=grid)


def _summary(runs: pd.DataFrame) -> pd.DataFrame:
    keys = ["agents", "alpha", "p", "q0", "steps", "burn_in", *GAME_RULES]
    return over_seeds(runs, keys, [*OBSERVABLES, "mean_bid"])


def _laws(summary: pd.DataFrame) -> pd.DataFrame:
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


def _switch(switch_runs: pd.DataFrame) -> pd.DataFrame:
    values = ["switch", "switch_short", "d_below", "d_above", "sigma_below", "sigma_above"]
    means = over_seeds(switch_runs, ["start", "alpha", "p", "agents", "steps"], values)
    # The seeds can all fall into one bracket, whose width is then the whole error.
    bracket = switch_runs["resolution"].max() / 12**0.5
    errors = ("switch_error", "switch_short_error")
    return means.assign(**{name: np.hypot(means[name], bracket) for name in errors})


def small_alpha_quantities(runs: pd.DataFrame) -> dict[str, pd.Series]:
    """What should tend to a constant in runs of one q0, by the branch that they end up on."""
    alpha = runs["p"] / runs["agents"]
    if is_volatile(runs):
        own = {"phi0": runs["phi"], "Lambda": runs["width"]}
        own["sigma*sqrt(alpha)"] = runs["sigma"] * alpha**0.5
    else:
        own = {"kappa": (1 - runs["phi"]) / alpha, "sigma/sqrt(alpha)": runs["sigma"] / alpha**0.5}
    return {**own, "c+d": runs["c"] + runs["d"]}


def is_volatile(runs: pd.DataFrame) -> bool:
    """Whether these runs, at their smallest alpha, oscillate more than they freeze."""
    last = runs[runs["alpha"] == runs["alpha"].min()]
    return bool(last["d"].mean() > last["c"].mean())


def _constants(limit_runs: pd.DataFrame) -> pd.DataFrame:
    rows = [
        (q0, name, *at_alpha_zero(runs, values), runs["stationary"].all())
        for q0, runs in limit_runs.groupby("q0")
        for name, values in small_alpha_quantities(runs).items()
    ]
    return pd.DataFrame(rows, columns=["q0", "constant", "value", "error", "stationary"])


DERIVE: dict[str, Callable[..., pd.DataFrame]] = {
    "theory": _theory,
    "roots": _roots,
    "summary": _summary,
    "laws": _laws,
    "switch": _switch,
    "constants": _constants,
    "games": _summary,
}
