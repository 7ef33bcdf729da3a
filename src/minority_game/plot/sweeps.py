"""The points and curves of a sweep: an observable against one setting, with its theory."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from minority_game.errors import InputError
from minority_game.measure.averages import SETTINGS
from minority_game.plot.draw import ALPHA, SIGMA, Panel
from minority_game.plot.runs import means_of
from minority_game.plot.series import BLACK, GREY, measured, ratio, series
from minority_game.theory.game_predictions import is_out_of_reach, reliable_prediction
from minority_game.variants import VARIANTS

_RULES = {k: rule for k, rule in VARIANTS.items() if not isinstance(rule.default, str)}
# In the order in which they are preferred as the x axis.
AXES = {
    "alpha": ALPHA,
    "agents": "agents $N$",
    "q0": "initial valuation $q(0)$",
    **{name: name.replace("_", " ") for name in sorted(_RULES, key="strategies".__eq__)},
    "steps": "steps",
    "burn_in": "burn-in",
    "p": "values of the information $p$",
    "memory": r"memory $M = \log_2 p$",
}
OBSERVED = {
    "sigma": SIGMA,
    "sigma2": "variance of the attendance / $N$",
    "predictability": "predictability $H$",
    "c": "persistent correlation $c$",
    "phi": r"frozen share $\phi$",
    "d": "oscillating correlation $d$",
    "active": "share who trade",
    "mean_bid": "mean bid",
}
UNSETTLED = "too short or too small"
LONGEST_LEGEND = 42  # beyond this, colours and shapes repeat
_SHORT = {"agents": "N", "q0": "q(0)"} | {name: rule.symbol for name, rule in _RULES.items()}
_SIZES = ("agents", "alpha", "p")  # any two give the third


def label_of(keys: list[str], row: Any) -> str:
    values = {_SHORT.get(key) or key: row[key] for key in keys}
    return ", ".join(v if isinstance(v, str) else f"{k} = {v:.10g}" for k, v in values.items())


def _value(name: str, row: dict[str, Any]) -> float:
    if not row["is_known"]:
        return np.nan
    return (
        reliable_prediction("sigma", row) ** 2
        if name == "sigma2"
        else reliable_prediction(name, row)
    )


class Sweep:
    """Seed means against `x`, with one series for each combination of the other settings."""

    def __init__(self, table: pd.DataFrame, names: list[str], x: str | None = None) -> None:
        means = means_of(table, names)
        varied = [key for key in SETTINGS if key in means and means[key].nunique(False) > 1]
        self.x = x or next(
            key for key in (*filter(varied.__contains__, AXES), *AXES) if key in means
        )
        if self.x not in means:
            raise InputError(f"table has no column from which x = {self.x} follows")
        self._means = means.sort_values(self.x, kind="stable")
        own = "p" if self.x == "memory" else self.x
        sizes = [key for key in _SIZES if key in means and key != own]
        if own in _SIZES:  # one of the other two tells the series apart
            sizes = sorted(sizes, key=lambda key: means[key].nunique())[:1]
        elif len(sizes) == 3:
            sizes = ["agents", "alpha"][
                : 2 - (means.groupby("agents")["alpha"].nunique().max() == 1)
            ]
        self._others = [k for k in varied if k != own and (k not in _SIZES or k in sizes)]
        # A burn-in that only follows from the steps needs no name.
        if {"burn_in", "steps"} <= {*varied} and means.groupby("steps")[
            "burn_in"
        ].nunique().max() < 2:
            self._others = [key for key in self._others if key != "burn_in"]
        grouped = (
            self._means.groupby(self._others, dropna=False) if self._others else [(0, self._means)]
        )
        self.groups = [rows for _, rows in grouped]

    def _at(self, rows: pd.DataFrame) -> pd.Series:
        return (
            ratio(rows).fillna(rows["alpha"]) if self.x == "alpha" and "p" in rows else rows[self.x]
        )

    def points(self, name: str, title: str = "") -> Iterator[pd.DataFrame]:
        for shade, rows in enumerate(self.groups):
            label = ", ".join(filter(None, [title, label_of(self._others, rows.iloc[0])]))
            label, look = (
                "_" * (shade >= LONGEST_LEGEND) + (label or "simulation"),
                {"shade": shade},
            )
            yield measured(rows, self._at(rows), name, label, style="joined", panel=name, **look)

    def unsettled(self, name: str) -> Iterator[pd.DataFrame]:
        """Where half of the runs still drift, or they cannot have reached the theory's state."""
        means = self._means
        is_short = [row["is_known"] and is_out_of_reach(row) for row in means.to_dict("records")]
        rows = means[(means["drifts"] >= 0.5) | np.array(is_short)]
        yield series(UNSETTLED, "flagged", self._at(rows), rows[name], shade=GREY, panel=name)

    def _curve(self, rows: pd.DataFrame, name: str) -> tuple[Any, tuple[float, ...]]:
        at, first = rows[self.x].unique(), rows.iloc[0].to_dict()
        if self.x == "alpha":
            at = np.geomspace(
                0.9 * self._means["alpha"].min(), 1.1 * self._means["alpha"].max(), 100
            )
        elif self.x in _RULES and self.x != "strategies":
            at = np.linspace(at.min(), at.max(), 41)
        elif self.x in ("p", "memory") and "agents" in rows and rows["agents"].nunique() == 1:
            p = np.geomspace(rows["p"].min(), rows["p"].max(), 100)
            values = tuple(_value(name, first | {"alpha": x / first["agents"]}) for x in p)
            return p if self.x == "p" else np.log2(p), values
        else:
            return at, tuple(
                _value(name, row) for row in rows.drop_duplicates(self.x).to_dict("records")
            )
        return at, tuple(_value(name, first | {self.x: value}) for value in at)

    def theory(self, name: str, is_alone: bool = True) -> Iterator[pd.DataFrame]:
        """One curve for all series that share it. Several curves take their series' colours."""
        keys = [key for key in self._others if key in (*VARIANTS, *_SIZES[self.x == "alpha" :])]
        curves: dict[str, tuple[int, Any, Any]] = {}
        for shade, rows in enumerate(self.groups):
            if (label := label_of(keys, rows.iloc[0])) not in curves:
                curves[label] = shade, *self._curve(rows, name)
        is_shared = len({str(values) for _, _, values in curves.values()}) == 1
        for label, (shade, at, values) in list(curves.items())[: 1 if is_shared else None]:
            text = "theory" if is_shared else f"theory, {label}"
            style, shade = ("solid", BLACK) if is_shared and is_alone else ("dashed", shade)
            known, values = ~np.isnan(values), np.array(values)
            for k, piece in enumerate(np.split(np.flatnonzero(known), _gaps(known))):
                own = "_" * k + text  # no line may bridge a range without a theory
                yield series(own, style, at[piece], values[piece], shade=shade, panel=name)

    def panel(self, name: str) -> Panel:
        x, y = self._means[self.x], self._means[name]
        log = "x" * bool(x.max() >= 10 * x.min() > 0 and self.x != "memory")
        log += "y" * bool(name in ("sigma", "sigma2") and y.max() >= 5 * y.min() > 0)
        return Panel(name, AXES[self.x], OBSERVED.get(name, name), log)


def _gaps(known: np.ndarray) -> np.ndarray:
    return np.flatnonzero(np.diff(np.flatnonzero(known)) > 1) + 1
