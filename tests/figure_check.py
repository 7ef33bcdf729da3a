"""Checks what a figure draws against the tables, without the plots' own selection of data."""

import io

import matplotlib.image
import numpy as np
import pandas as pd

from minority_game.plots.build import PLOTS, render
from minority_game.study.outputs import figure_path


def drawn(figure):
    """Each visible line and image of a figure, as {(panel, series): points}."""
    found = {}
    for axes in figure.axes:
        for line in axes.lines:
            seen = line.get_visible() and (line.get_marker(), line.get_linestyle()) != ("None",) * 2
            if seen and len(line.get_xydata()):
                found[axes.get_gid(), line.get_gid()] = np.array(line.get_xydata())
        for image in axes.images:
            found[axes.get_gid(), image.get_gid()] = np.array(image.get_array())
    return found


def means(runs, x, y):
    """Points (x, seed mean of y), straight from a table of single runs."""
    return runs.eval(y).groupby(runs.eval(x)).mean().dropna().reset_index().to_numpy(float)


def sweep(tables, name):
    runs = tables["runs"]
    wanted = runs.attrs["config"][name]
    return runs[runs.alpha.isin(wanted["alpha"]) & runs.q0.isin(wanted["q0"])]


def curve(tables, alphas, y, side="alpha > 0"):
    theory = tables["theory"]
    ends = [*alphas, theory.alpha_c[0]]
    rows = theory[theory.alpha.between(0.8 * min(ends), 1.25 * max(ends))].query(side)
    return means(rows, "alpha", y)


def vertical(tables, name):
    return [[tables["theory"][name][0], y] for y in (0, 1)]


def against_alpha(tables, y, theory_y=None, q0_above=-1):
    runs = sweep(tables, "alpha_sweep")
    lines = {"alpha_c": vertical(tables, "alpha_c")}
    for q0, own in runs[runs.q0.abs() > q0_above].groupby("q0"):
        lines[f"q(0) = {q0:g}"] = means(own, "p / agents", y)
    if theory_y:
        lines["theory"] = curve(tables, runs.alpha, theory_y, "alpha >= alpha_c")
        lines["its continuation"] = curve(tables, runs.alpha, theory_y, "alpha <= alpha_c")
    return {("main", label): points for label, points in lines.items()}


def volatility(tables):
    runs, expected = sweep(tables, "alpha_sweep"), against_alpha(tables, "sigma")
    expected["main", "approximate theory"] = curve(tables, runs.alpha, "sigma_approx")
    first = runs[runs.alpha == runs.alpha.min()]
    phi0 = first[first.q0 == first.q0.min()].phi.mean()
    kappa = first[first.q0 == first.q0.max()].eval("(1 - phi) * agents / p").mean()
    alpha = tables["laws"].alpha.unique()
    for label, sigma in (
        (f"high law, phi0 = {phi0:.2g}", np.cos(np.pi * phi0 / 2) / np.sqrt(np.pi * alpha)),
        (f"low law, kappa = {kappa:.2g}", np.sqrt(2 * kappa * alpha) / 2),
    ):
        expected["main", label] = np.column_stack([alpha, sigma])
    return expected


def initial_valuation(tables):
    groups = sweep(tables, "q0_sweep").groupby("alpha")
    expected = {("main", f"alpha = {a:g}"): means(own, "q0", "sigma") for a, own in groups}
    return {**expected, ("main", "q_c"): vertical(tables, "q_c")}


def solver(tables):
    dmft, label = tables["dmft"], "paper's approximation"
    both = dmft[dmft.source == "simulation"].merge(
        dmft[dmft.source == "solver"], on=["alpha", "q0"], suffixes=("", "_n")
    )
    highest = both[both.q0 == both.q0.max()]
    expected = {(panel, "alpha_c"): vertical(tables, "alpha_c") for panel in ("main", "residual")}
    expected["residual", "_zero"] = [[0, 0], [1, 0]]
    expected["main", label] = curve(tables, dmft.alpha, "sigma_approx")
    expected["residual", label] = means(highest, "alpha", "100 * (sigma_approx_n / sigma_n - 1)")
    for q0, own in both.groupby("q0"):
        played = f"simulation, q(0) = {q0:g}"
        expected["main", f"solver, q(0) = {q0:g}"] = means(own, "alpha", "sigma_n")
        expected["main", played] = means(own, "p / agents", "sigma")
        expected["residual", played] = means(own, "p / agents", "100 * (sigma / sigma_n - 1)")
    return expected


def transient(tables):
    expected = {}
    for (source, alpha, q0), own in tables["transient"].groupby(["source", "alpha", "q0"]):
        case, size = f"alpha = {alpha:g}, q(0) = {q0:g}", own.t.nunique()
        expected[case, source] = means(own, "t", "sigma_t")
        expected[f"{source}: {case}", "C"] = own.correlation.to_numpy().reshape(size, size)
    return expected


def switch(tables):
    runs, q_c = tables["switch_runs"], tables["theory"].q_c[0]
    config = runs.attrs["config"]["switch"]
    uniform, usual = runs.start == "uniform", runs.p == config["p"]
    expected = {(panel, "q_c"): [[0, q_c], [1, q_c]] for panel in ("main", "size")}
    for label, rows in (
        ("all start at q(0)", uniform & usual),
        ("started oscillating", runs.start == "prepared"),
        ("all start at q(0), N = infinity", runs.start == "solver"),
    ):
        expected["main", label] = means(runs[rows], "alpha", "switch")
    for alpha in config["size_check"]["alpha"]:
        own = runs[uniform & (runs.alpha == alpha)]
        expected["size", f"alpha = {alpha:g}"] = means(own, "p", "switch")
    return expected


def constants(tables):
    formulas = {
        "phi0": "phi",
        "Lambda": "width",
        "sigma*sqrt(alpha)": "sigma * (p / agents) ** 0.5",
        "kappa": "(1 - phi) * agents / p",
        "sigma/sqrt(alpha)": "sigma * (agents / p) ** 0.5",
        "c+d": "c + d",
    }
    expected, runs = {}, tables["limit_runs"]
    for row in tables["constants"].itertuples():
        label, own = f"q(0) = {row.q0:g}", runs[runs.q0 == row.q0]
        expected[row.constant, label] = means(own, "alpha ** 0.5", formulas[row.constant])
        expected[row.constant, f"_limit, {label}"] = [[0, row.value]]
    return expected


def games(tables):
    runs, expected = tables["game_runs"], {}
    online = "game == 'online' and information == 'random'"
    for panel, rows, key, label in (
        ("game", "information == 'random' and strategies == 2 and temperature == 0", "game", "{}"),
        ("information", f"{online} and temperature == 0", "information", "{}"),
        ("information", "information == 'history'", "agents", "history, N = {}"),
        ("strategies", "game == 'batch'", "strategies", "S = {}"),
        ("temperature", online, "temperature", "T = {:g}"),
    ):
        expected[panel, "alpha_c"] = vertical(tables, "alpha_c")
        for value, own in runs.query(rows).groupby(key):
            expected[panel, label.format(value)] = means(own, "p / agents", "sigma")
    expected["game", "on-line theory"] = curve(tables, runs.query(online).alpha, "sigma_online")
    return expected


EXPECTED = {
    "fig1_correlation": lambda tables: against_alpha(tables, "c", "c"),
    "fig2_frozen": lambda tables: against_alpha(tables, "phi", "phi"),
    "fig3_volatility": volatility,
    "fig4_oscillation": lambda tables: against_alpha(tables, "d"),
    "fig5_initial_valuation": initial_valuation,
    "fig6_fickle": lambda tables: against_alpha(
        tables, "(1 - phi) * agents / p", "(1 - phi) / alpha", tables["theory"].q_c[0]
    ),
    "fig7_solver": solver,
    "fig8_transient": transient,
    "fig9_switch": switch,
    "fig10_constants": constants,
    "fig11_games": games,
}


def check_drawing(name, figure, tables):
    found, expected = drawn(figure), EXPECTED[name](tables)
    assert not expected.keys() - found.keys(), f"{name} lacks {expected.keys() - found.keys()}"
    assert not found.keys() - expected.keys(), f"{name} adds {found.keys() - expected.keys()}"
    for key, points in expected.items():
        same = np.shape(points) == found[key].shape and np.allclose(found[key], points, 1e-8, 1e-9)
        assert same, f"{name} draws {key} wrongly"


def check_picture(name, png, data):
    """The file against a new drawing. The slack is for another platform's antialiasing."""
    saved, fresh = (
        matplotlib.image.imread(io.BytesIO(x)) for x in (png, render(name, data, "png"))
    )
    same = saved.shape == fresh.shape and (np.abs(saved - fresh).max(axis=2) > 0.25).sum() < 20
    assert same, f"{name}.png is not what the code draws from its data"


def check_figure(name, folder, tables):
    data = pd.read_csv(folder / figure_path(name, "csv"))
    check_drawing(name, PLOTS[name].draw(data), tables)
    check_picture(name, (folder / figure_path(name, "png")).read_bytes(), data)
    assert (folder / figure_path(name, "pdf")).read_bytes().startswith(b"%PDF")
