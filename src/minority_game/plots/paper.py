"""Figures 1 to 6, with the content of the paper's."""

from collections.abc import Iterator

import pandas as pd
from matplotlib.figure import Figure

from minority_game.plots.draw import COLUMN, Panel, draw
from minority_game.plots.series import (
    GREY,
    critical_alpha,
    join,
    measured,
    note,
    q0_label,
    ratio,
    series,
    spanning,
)
from minority_game.tables.storage import in_sweep

ALPHA, SIGMA = r"$\alpha = p/N$", r"volatility $\sigma$"


def _markers(sweep: pd.DataFrame, name: str, least_q0: float = -1) -> Iterator[pd.DataFrame]:
    """One series per q0, which keeps its colour and shape from figure to figure."""
    for shade, (q0, rows) in enumerate(sweep.groupby("q0")):
        if abs(q0) > least_q0:
            yield measured(rows, ratio(rows), name, q0_label(q0), shade=shade)
    yield from _other_game(sweep)


def _other_game(sweep: pd.DataFrame) -> Iterator[pd.DataFrame]:
    run = sweep.iloc[0]
    if (run["game"], run["strategies"], run["temperature"]) != ("batch", 2, 0):
        rules = f"{run['game']}, S = {run['strategies']}, T = {run['temperature']:g}"
        yield note(f"Markers: {rules}, {run['information']}\nTheory: the plain batch game")


def _theory_curves(theory: pd.DataFrame, name: str) -> Iterator[pd.DataFrame]:
    alpha, alpha_c = theory["alpha"], theory["alpha_c"]
    for label, style, rows in (
        ("theory", "solid", theory[alpha >= alpha_c]),
        ("its continuation", "dotted", theory[alpha <= alpha_c]),
    ):
        yield series(label, style, rows["alpha"], rows[name])
    yield critical_alpha(theory)


def _with_theory(summary: pd.DataFrame, theory: pd.DataFrame, name: str) -> pd.DataFrame:
    sweep = in_sweep(summary, "alpha_sweep")
    return join([*_markers(sweep, name), *_theory_curves(spanning(theory, ratio(sweep)), name)])


def correlation_data(summary: pd.DataFrame, theory: pd.DataFrame) -> pd.DataFrame:
    return _with_theory(summary, theory, "c")


def draw_correlation(data: pd.DataFrame) -> Figure:
    return draw(data, [Panel("main", ALPHA, "persistent correlation $c$", "x")])


def frozen_data(summary: pd.DataFrame, theory: pd.DataFrame) -> pd.DataFrame:
    return _with_theory(summary, theory, "phi")


def draw_frozen(data: pd.DataFrame) -> Figure:
    return draw(data, [Panel("main", ALPHA, r"frozen share $\phi$", "x")])


def volatility_data(
    summary: pd.DataFrame, theory: pd.DataFrame, laws: pd.DataFrame
) -> pd.DataFrame:
    sweep = in_sweep(summary, "alpha_sweep")
    curve = spanning(theory, ratio(sweep))
    parts = [*_markers(sweep, "sigma"), critical_alpha(theory)]
    parts.append(series("approximate theory", "solid", curve["alpha"], curve["sigma_approx"]))
    for law, style, side in (("high", "solid", "below"), ("low", "dashed", "above")):
        rows = laws[laws["law"] == law]
        if rows.empty:
            parts.append(note(f"No {law} law: no run below alpha_c with q(0) {side} q_c"))
            continue
        label = f"{law} law, {rows['constant'].iloc[0]} = {rows['value'].iloc[0]:.2g}"
        parts.append(series(label, style, rows["alpha"], rows["sigma"], shade=GREY))
    return join(parts)


def draw_volatility(data: pd.DataFrame) -> Figure:
    return draw(data, [Panel("main", ALPHA, SIGMA, "xy")], (COLUMN, 3.5), legend_columns=2)


def oscillation_data(summary: pd.DataFrame, theory: pd.DataFrame) -> pd.DataFrame:
    return join([*_markers(in_sweep(summary, "alpha_sweep"), "d"), critical_alpha(theory)])


def draw_oscillation(data: pd.DataFrame) -> Figure:
    return draw(data, [Panel("main", ALPHA, "oscillating correlation $d$", "x")])


def initial_valuation_data(summary: pd.DataFrame, theory: pd.DataFrame) -> pd.DataFrame:
    sweep = in_sweep(summary, "q0_sweep")
    parts = [
        measured(rows, rows["q0"], "sigma", f"alpha = {alpha:.10g}", style="joined", shade=shade)
        for shade, (alpha, rows) in enumerate(sweep.groupby("alpha"))
    ]
    critical = series("q_c", "vertical", theory["q_c"].iloc[0], float("nan"))
    return join([*parts, critical, *_other_game(sweep)])


def draw_initial_valuation(data: pd.DataFrame) -> Figure:
    return draw(data, [Panel("main", "initial valuation $q(0)$", SIGMA)])


def fickle_data(summary: pd.DataFrame, theory: pd.DataFrame) -> pd.DataFrame:
    sweep, q_c = in_sweep(summary, "alpha_sweep"), theory["q_c"].iloc[0]
    alpha = ratio(sweep)
    sweep = sweep.assign(fickle=(1 - sweep["phi"]) / alpha, fickle_error=sweep["phi_error"] / alpha)
    curve = spanning(theory, alpha).assign(fickle=(1 - theory["phi"]) / theory["alpha"])
    missing = [] if (sweep["q0"].abs() > q_c).any() else [note("No markers: no q(0) above q_c")]
    return join([*_markers(sweep, "fickle", q_c), *_theory_curves(curve, "fickle"), *missing])


def draw_fickle(data: pd.DataFrame) -> Figure:
    return draw(data, [Panel("main", ALPHA, r"$(1 - \phi)/\alpha$", "xy")])
