"""Builds the points and curves of a sweep: an observable against one setting, with its theory.

A sweep is a table with a row for each game played (a run). An observable is a measured column, as
in Y_AXIS_LABELS. A game has N `agents`, whose information takes p = alpha N = 2^memory values. A
variant is an optional setting of the game, such as `noise`.
`means` has a row for each combination of settings, with the observables' means over seeds. Its
column `is_game_known` is False if the sweep lacks a setting that the theory needs, such as alpha.
A series is a table of the points of one curve. Its `shade` is the index of its colour and marker.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from minority_game.errors import InputError
from minority_game.inputs.values import equals_up_to_rounding
from minority_game.measure.averages import AVERAGED_OBSERVABLES, SETTINGS
from minority_game.measure.observables import OBSERVABLE_FIELDS
from minority_game.plot.averaging import average_over_seeds
from minority_game.plot.draw import (
    ALPHA_LABEL,
    MAX_LEGEND_SERIES,
    Q0_AXIS_LABEL,
    SIGMA_LABEL,
    Panel,
)
from minority_game.plot.labels import escape
from minority_game.plot.series import BLACK, GREY, actual_alpha, curve_with_gaps, measured, series
from minority_game.theory.game_predictions import is_too_short_or_small, predict_where_reliable
from minority_game.variants import VARIANTS

_NUMERIC_VARIANTS = {
    name: variant for name, variant in VARIANTS.items() if not isinstance(variant.default, str)
}
# The settings are in the order in which they are preferred as the x axis. Among the variants,
# the number of strategies comes last.
X_AXIS_LABELS = {
    "alpha": ALPHA_LABEL,
    "agents": "agents $N$",
    "q0": Q0_AXIS_LABEL,
    **{name: name.replace("_", " ") for name in _NUMERIC_VARIANTS if name != "strategies"},
    "strategies": "strategies",
    "steps": "steps",
    "burn_in": "burn-in",
    "p": "values of the information $p$",
    "memory": r"memory $M = \log_2 p$",
}
Y_AXIS_LABELS = {
    "sigma": SIGMA_LABEL,
    "sigma2": "variance of the attendance / $N$",
    "predictability": "predictability $H$",
    "c": "persistent correlation $c$",
    "phi": r"frozen share $\phi$",
    "d": "oscillating correlation $d$",
    "active": "share who trade",
    "mean_bid": "mean bid",
}
# An observable that has no label above is labelled with the meaning that it declares.
Y_AXIS_LABELS |= {
    name: OBSERVABLE_FIELDS[name].metadata["meaning"] or name
    for name in AVERAGED_OBSERVABLES
    if name not in Y_AXIS_LABELS
}
UNSETTLED_LABEL = "too short or too small"
_LEGEND_SYMBOLS = {
    "agents": "N",
    "q0": "q(0)",
    **{name: variant.symbol for name, variant in _NUMERIC_VARIANTS.items()},
}
_SIZE_SETTINGS = ("agents", "alpha", "p")  # Any two give the third, since alpha = p / N.


def format_settings(names: list[str], settings: Any) -> str:
    """Returns the named settings of a row or dictionary as a label, such as "N = 50, online"."""
    by_symbol = {_LEGEND_SYMBOLS.get(name) or name: settings[name] for name in names}
    return ", ".join(
        value if isinstance(value, str) else f"{symbol} = {value:.10g}"
        for symbol, value in by_symbol.items()
    )


def _predict(observable: str, settings: dict[str, Any]) -> float:
    """Returns the theory's value, or NaN if it has no reliable one or the game is unknown.

    `settings` is a row of `means`, as a dictionary. "sigma2" is the square of "sigma".
    """
    if not settings["is_game_known"]:
        return np.nan
    if observable == "sigma2":
        return predict_where_reliable("sigma", settings) ** 2
    return predict_where_reliable(observable, settings)


def is_unsettled(means: pd.DataFrame) -> np.ndarray:
    """Returns for each row of `means` whether its runs need not agree with the theory.

    Such runs are too short or too small to have reached the theory's stationary state, or at least
    half of them drift: sigma, c, d or phi differs between the two halves of their measured steps.
    """
    cannot_have_settled = np.array(
        [row["is_game_known"] and is_too_short_or_small(row) for row in means.to_dict("records")]
    )
    return np.asarray((means["drifting_share"] >= 0.5) | cannot_have_settled)


def _choose_series_settings(means: pd.DataFrame, varied: list[str], x: str) -> list[str]:
    """Returns those of the varied settings that tell the series apart in a plot against x.

    `varied` names the settings that have several values in `means`, and `x` the one on the x axis.
    Those that follow from x and from the others are left out.
    """
    x_setting = "p" if x == "memory" else x
    sizes = [name for name in _SIZE_SETTINGS if name in means and name != x_setting]
    if x_setting in _SIZE_SETTINGS:
        # One of the other two sizes is enough, so take the one with fewer values.
        sizes = sorted(sizes, key=lambda name: means[name].nunique())[:1]
    elif len(sizes) == len(_SIZE_SETTINGS):
        alpha_follows_agents = means.groupby("agents")["alpha"].nunique().max() == 1
        sizes = ["agents"] if alpha_follows_agents else ["agents", "alpha"]
    redundant = {x_setting, *(name for name in _SIZE_SETTINGS if name not in sizes)}
    if {"burn_in", "steps"} <= {*varied} and means.groupby("steps")["burn_in"].nunique().max() < 2:
        redundant.add("burn_in")
    return [name for name in varied if name not in redundant]


def is_observable_against_setting(table: pd.DataFrame, y: str, x: str | None) -> bool:
    """Returns whether `SweepSeries` can plot y against x, for a table of runs of `simulate`.

    That needs a measured number as y, and as x a numeric setting or None for the default.
    """
    is_measured = y in table.select_dtypes("number") and y not in (*X_AXIS_LABELS, "seed")
    return (is_measured or y == "sigma2") and (x is None or x in X_AXIS_LABELS)


class SweepSeries:
    """Turns a table of runs into the series of a figure, with one panel for each observable.

    A panel shows means over seeds against one setting, with one series for each combination of
    the other settings.

    Args:
        table: The sweep.
        observables: The observables that the methods may be asked for.
        x: The setting to plot against, if not the default.

    Attributes:
        x: The setting on the x axis. By default it is the first in `X_AXIS_LABELS` that varies.
        groups: One table of means for each series, sorted by x.
    """

    def __init__(self, table: pd.DataFrame, observables: list[str], x: str | None = None) -> None:
        means = average_over_seeds(table, observables)
        varied = [
            name for name in SETTINGS if name in means and means[name].nunique(dropna=False) > 1
        ]
        candidates = [*(name for name in X_AXIS_LABELS if name in varied), *X_AXIS_LABELS]
        self.x = x or next(name for name in candidates if name in means)
        if self.x not in means:
            raise InputError(f"table has no column from which x = {self.x} follows")
        self._means = means.sort_values(self.x, kind="stable")
        self._series_settings = _choose_series_settings(means, varied, self.x)
        if self._series_settings:
            grouped = self._means.groupby(self._series_settings, dropna=False)
            self.groups = [rows for _, rows in grouped]
        else:
            self.groups = [self._means]

    def _x_values(self, rows: pd.DataFrame) -> pd.Series:
        """Returns the rows' x coordinates. For alpha, these are p / N where both are known."""
        if self.x == "alpha" and "p" in rows:
            return actual_alpha(rows).fillna(rows["alpha"])
        return rows[self.x]

    def simulation_points(self, observable: str, label_prefix: str = "") -> Iterator[pd.DataFrame]:
        """Yields one series of means with error bars for each group of runs.

        Its label is `label_prefix`, followed by the settings that tell the groups apart.
        """
        for shade, rows in enumerate(self.groups):
            settings_label = format_settings(self._series_settings, rows.iloc[0])
            label = ", ".join(filter(None, [label_prefix, settings_label])) or "simulation"
            if shade >= MAX_LEGEND_SERIES:
                label = f"_{label}"  # A leading underscore keeps a series out of the legend.
            x = self._x_values(rows)
            yield measured(
                rows, x, observable, label, style="joined", shade=shade, panel=observable
            )

    def unsettled_crosses(self, observable: str) -> Iterator[pd.DataFrame]:
        """Yields one series of crosses on the points that need not agree with the theory."""
        rows = self._means[is_unsettled(self._means)]
        x, y = self._x_values(rows), rows[observable]
        yield series(UNSETTLED_LABEL, style="flagged", x=x, y=y, shade=GREY, panel=observable)

    def _evaluate_theory(
        self, rows: pd.DataFrame, observable: str
    ) -> tuple[np.ndarray, list[float]]:
        """Returns x and y of the theory's curve for one group, with NaN where it has no value.

        `rows` is one of `groups`. The curve has a fine grid if x is alpha, a numeric variant other
        than `strategies`, or p or memory at a single N. Otherwise it has the x of the rows.
        """
        settings = rows.iloc[0].to_dict()
        if self.x == "alpha":
            alphas = self._means["alpha"]
            x = np.geomspace(0.9 * alphas.min(), 1.1 * alphas.max(), num=100)
            curve_settings = [settings | {"alpha": alpha} for alpha in x]
        elif self.x in _NUMERIC_VARIANTS and self.x != "strategies":
            simulated_x = rows[self.x].unique()
            x = np.linspace(simulated_x.min(), simulated_x.max(), num=41)
            curve_settings = [settings | {self.x: value} for value in x]
        elif self.x in ("p", "memory") and "agents" in rows and rows["agents"].nunique() == 1:
            p_grid = np.geomspace(rows["p"].min(), rows["p"].max(), num=100)
            x = p_grid if self.x == "p" else np.log2(p_grid)
            curve_settings = [settings | {"alpha": p / settings["agents"]} for p in p_grid]
        else:
            x = rows[self.x].unique()
            curve_settings = rows.drop_duplicates(self.x).to_dict("records")
        return x, [_predict(observable, point_settings) for point_settings in curve_settings]

    def theory_curves(self, observable: str, is_first_sweep: bool = True) -> Iterator[pd.DataFrame]:
        """Yields the theory's curve for each group, or just one if all are equal.

        Groups that differ only in settings that the theory ignores, such as `steps`, share a curve.
        A curve that all groups share is solid and black if `is_first_sweep`, which says that the
        axes hold no earlier sweep. Any other curve is dashed, in the colour of its first group.
        """
        # The theory is for N = infinity, so against alpha it is the same for every N.
        sizes = ("alpha", "p") if self.x == "alpha" else _SIZE_SETTINGS
        theory_settings = [name for name in self._series_settings if name in (*VARIANTS, *sizes)]
        curves: dict[str, tuple[int, np.ndarray, list[float]]] = {}
        for shade, rows in enumerate(self.groups):
            settings_label = format_settings(theory_settings, rows.iloc[0])
            if settings_label not in curves:
                curves[settings_label] = shade, *self._evaluate_theory(rows, observable)
        # The values are compared as text, so that NaN equals NaN.
        is_shared = len({str(values) for _, _, values in curves.values()}) == 1
        if is_shared:
            curves_by_label = {"theory": next(iter(curves.values()))}
        else:
            curves_by_label = {f"theory, {label}": curve for label, curve in curves.items()}
        for label, (shade, x, values) in curves_by_label.items():
            style, shade = ("solid", BLACK) if is_shared and is_first_sweep else ("dashed", shade)
            yield from curve_with_gaps(label, style, x, values, shade=shade, panel=observable)

    def panel(self, observable: str) -> Panel:
        """Returns the name, the axis labels and the scales of an observable's panel.

        A wide range of x, or of the volatility sigma or its square, gets a logarithmic axis.
        """
        x, y = self._means[self.x], self._means[observable]
        log_axes = ""
        starts_at_zero = equals_up_to_rounding(x.min() / (x.max() or 1), 0)
        if self.x != "memory" and x.max() >= 10 * x.min() > 0 and not starts_at_zero:
            log_axes += "x"
        if observable in ("sigma", "sigma2") and y.max() >= 5 * y.min() > 0:
            log_axes += "y"
        y_label = Y_AXIS_LABELS.get(observable, escape(str(observable)))
        return Panel(name=observable, x=X_AXIS_LABELS[self.x], y=y_label, log=log_axes)
