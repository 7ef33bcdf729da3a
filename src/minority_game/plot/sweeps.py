"""The points and curves of a sweep: an observable against one setting, with its theory."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from minority_game.measure.averages import SETTINGS, seed_means
from minority_game.plot.draw import ALPHA, SIGMA, Panel
from minority_game.plot.series import BLACK, measured, ratio, series
from minority_game.theory.family import prediction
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
}
OBSERVED = {
    "sigma": SIGMA,
    "predictability": "predictability $H$",
    "c": "persistent correlation $c$",
    "phi": r"frozen share $\phi$",
    "d": "oscillating correlation $d$",
    "active": "share who trade",
    "mean_bid": "mean bid",
}
LONGEST_LEGEND = 42  # beyond this, colours and shapes repeat
_SHORT = {"agents": "N", "q0": "q(0)"} | {name: rule.symbol for name, rule in _RULES.items()}


def label_of(keys: list[str], row: Any) -> str:
    values = {_SHORT.get(key) or key: row[key] for key in keys}
    return ", ".join(v if isinstance(v, str) else f"{k} = {v:.10g}" for k, v in values.items())


class Sweep:
    """Seed means against `x`, with one series for each combination of the other settings."""

    def __init__(self, table: pd.DataFrame, x: str | None = None) -> None:
        means = seed_means(table)
        varied = [key for key in SETTINGS if means[key].nunique() > 1 and key != "p"]
        self.x = x or next((key for key in AXES if key in varied), "alpha")
        self._means, self._others = (
            means.sort_values(self.x, kind="stable"),
            [k for k in varied if k != self.x],
        )
        # A setting that only follows from the others, as burn_in does from steps, needs no name.
        for key, source in (("burn_in", "steps"), ("alpha", "agents"), ("agents", "alpha")):
            follows = source in varied and means.groupby(source)[key].nunique().max() == 1
            if (
                key in self._others
                and follows
                and (key == "burn_in" or means[source].nunique() == means[key].nunique())
            ):
                self._others.remove(key)
        if self.x == "agents" and means["p"].nunique() < means["alpha"].nunique():
            self._others = ["p" if key == "alpha" else key for key in self._others]
        grouped = self._means.groupby(self._others) if self._others else [(None, self._means)]
        self.groups = [rows for _, rows in grouped]

    def points(self, name: str) -> Iterator[pd.DataFrame]:
        for shade, rows in enumerate(self.groups):
            label = "_" * (shade >= LONGEST_LEGEND) + label_of(self._others, rows.iloc[0])
            at, look = ratio(rows) if self.x == "alpha" else rows[self.x], {"shade": shade}
            yield measured(
                rows, at, name, label or "simulation", style="joined", panel=name, **look
            )

    def _curve(self, rows: pd.DataFrame, name: str) -> tuple[Any, tuple[float, ...]]:
        at, first = rows[self.x].unique(), rows.iloc[0].to_dict()
        if self.x == "alpha":
            at = np.geomspace(
                0.9 * self._means["alpha"].min(), 1.1 * self._means["alpha"].max(), 100
            )
        elif self.x in _RULES and self.x != "strategies":
            at = np.linspace(at.min(), at.max(), 41)
        else:
            each = rows.drop_duplicates(self.x).to_dict("records")
            return at, tuple(prediction(name, row) for row in each)
        return at, tuple(prediction(name, first | {self.x: value}) for value in at)

    def theory(self, name: str) -> Iterator[pd.DataFrame]:
        """One curve for all series that share it. Several curves take their series' colours."""
        keys = [key for key in self._others if key in (*VARIANTS, "alpha", "p")]
        curves: dict[str, tuple[int, Any, Any]] = {}
        for shade, rows in enumerate(self.groups):
            if (label := label_of(keys, rows.iloc[0])) not in curves:
                curves[label] = shade, *self._curve(rows, name)
        is_shared = len({str(values) for _, _, values in curves.values()}) == 1
        for label, (shade, at, values) in list(curves.items())[: 1 if is_shared else None]:
            text, shade = ("theory", BLACK) if is_shared else (f"theory, {label}", shade)
            yield series(
                text, "solid" if is_shared else "dashed", at, values, shade=shade, panel=name
            )

    def panel(self, name: str) -> Panel:
        x, y = self._means[self.x], self._means[name]
        log = "x" * bool(x.max() >= 10 * x.min() > 0)
        log += "y" * bool(name == "sigma" and y.max() >= 5 * y.min() > 0)
        return Panel(name, AXES[self.x], OBSERVED[name], log)
