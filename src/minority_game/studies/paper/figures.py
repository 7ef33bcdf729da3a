"""Figures 1 to 6, with the content of the paper's."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from minority_game.parameters import PLAIN_GAME
from minority_game.plot.draw import ALPHA, COLUMN, SIGMA, Panel, draw
from minority_game.plot.export import Plot
from minority_game.plot.series import (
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
from minority_game.plot.sweeps import label_of
from minority_game.studies.paper.tables import in_sweep

_NEAR_ALPHA_C = 0.28, 0.42


def _markers(sweep: pd.DataFrame, name: str, least_q0: float = -1) -> Iterator[pd.DataFrame]:
    """One series per q0, which keeps its colour and shape from figure to figure."""
    for shade, (q0, rows) in enumerate(sweep.groupby("q0")):
        if abs(q0) > least_q0:
            yield measured(rows, ratio(rows), name, q0_label(q0), shade=shade)
    yield from _other_game(sweep)


def _other_game(sweep: pd.DataFrame) -> Iterator[pd.DataFrame]:
    run = sweep.iloc[0]
    if others := [name for name, usual in PLAIN_GAME.items() if run.get(name, usual) != usual]:
        rules = label_of(others, run)
        yield note(f"Markers: {rules}\nTheory: the plain batch game")


def _theory_curves(theory: pd.DataFrame, name: str) -> Iterator[pd.DataFrame]:
    alpha, alpha_c = theory["alpha"], theory["alpha_c"]
    for label, style, rows in (
        ("theory", "solid", theory[alpha >= alpha_c]),
        ("its continuation", "dotted", theory[alpha <= alpha_c]),
    ):
        yield series(label, style, rows["alpha"], rows[name])
    calm = theory[f"calm_{name}"]
    yield series("q(0) = infinity (ours)", "dashed", alpha, calm)
    yield critical_alpha(theory)


def _with_theory(summary: pd.DataFrame, theory: pd.DataFrame, name: str) -> pd.DataFrame:
    sweep = in_sweep(summary, "alpha_sweep")
    return join([*_markers(sweep, name), *_theory_curves(spanning(theory, ratio(sweep)), name)])


def _against_alpha(data: pd.DataFrame, label: str, log: str = "x") -> Plot:
    return Plot(data, partial(draw, panels=[Panel("main", ALPHA, label, log, inset=_NEAR_ALPHA_C)]))


def fig1_correlation(summary: pd.DataFrame, theory: pd.DataFrame) -> Plot:
    return _against_alpha(_with_theory(summary, theory, "c"), "persistent correlation $c$")


def fig2_frozen(summary: pd.DataFrame, theory: pd.DataFrame) -> Plot:
    return _against_alpha(_with_theory(summary, theory, "phi"), r"frozen share $\phi$")


def fig3_volatility(summary: pd.DataFrame, theory: pd.DataFrame, laws: pd.DataFrame) -> Plot:
    sweep = in_sweep(summary, "alpha_sweep")
    curve = spanning(theory, ratio(sweep))
    parts = [*_markers(sweep, "sigma"), critical_alpha(theory)]
    parts.append(series("approximate theory", "solid", curve["alpha"], curve["sigma_approx"]))
    for law, style, side in (("high", "solid", "below"), ("low", "dashed", "above")):
        rows = laws[laws["law"] == law]
        if rows.empty:
            parts.append(note(f"No {law} law: no run below alpha_c with q(0) {side} q_c"))
            continue
        first = rows.iloc[0]
        label = (
            f"{law} law, {first['constant']} = {first['value']:.2g} from {q0_label(first['q0'])}"
        )
        parts.append(series(label, style, rows["alpha"], rows["sigma"], shade=GREY))
    panels = [Panel("main", ALPHA, SIGMA, "xy", inset=_NEAR_ALPHA_C)]
    return Plot(join(parts), partial(draw, panels=panels, size=(COLUMN, 3.5), legend_columns=2))


def fig4_oscillation(summary: pd.DataFrame, theory: pd.DataFrame) -> Plot:
    data = join([*_markers(in_sweep(summary, "alpha_sweep"), "d"), critical_alpha(theory)])
    return _against_alpha(data, "oscillating correlation $d$")


def fig5_initial_valuation(runs: pd.DataFrame, theory: pd.DataFrame) -> Plot:
    """Single runs: a mean across the jump would be a value that no run has."""
    sweep, parts = in_sweep(runs, "q0_sweep").sort_values(["seed", "q0"]), []
    for shade, (alpha, both) in enumerate(sweep.groupby("alpha")):
        for index, (seed, own) in enumerate(both.groupby("seed")):
            label = f"_alpha = {alpha:.10g}, seed {seed}" if index else f"alpha = {alpha:.10g}"
            parts.append(series(label, "joined", own["q0"], own["sigma"], shade=shade))
    critical = series("q_c", "vertical", theory["q_c"].iloc[0], float("nan"))
    panels = [Panel("main", "initial valuation $q(0)$", SIGMA)]
    return Plot(join([*parts, critical, *_other_game(sweep)]), partial(draw, panels=panels))


def fig6_fickle(summary: pd.DataFrame, theory: pd.DataFrame) -> Plot:
    sweep, q_c = in_sweep(summary, "alpha_sweep"), theory["q_c"].iloc[0]
    alpha = ratio(sweep)
    sweep = sweep.assign(fickle=(1 - sweep["phi"]) / alpha, fickle_error=sweep["phi_error"] / alpha)
    curve = spanning(theory, alpha).assign(fickle=(1 - theory["phi"]) / theory["alpha"])
    curve["calm_fickle"] = (1 - curve["calm_phi"]) / curve["alpha"]
    missing = [] if (sweep["q0"].abs() > q_c).any() else [note("No markers: no q(0) above q_c")]
    data = join([*_markers(sweep, "fickle", q_c), *_theory_curves(curve, "fickle"), *missing])
    return _against_alpha(data, r"$(1 - \phi)/\alpha$", "xy")
