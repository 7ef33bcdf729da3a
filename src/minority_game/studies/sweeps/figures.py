"""A sweep's observables against one of its parameters, with a series for each of the others."""

from functools import partial

import pandas as pd

from minority_game.plot.draw import PAGE, draw
from minority_game.plot.export import Plot
from minority_game.plot.series import join
from minority_game.plot.sweeps import LONGEST_LEGEND, Sweep


def figure(table: pd.DataFrame) -> Plot:
    names = ["sigma", "predictability", "c", "phi" if table["phi"].notna().any() else "d"]
    sweep = Sweep(table, names)
    parts = [
        part
        for draws in (sweep.points, sweep.theory, sweep.unsettled)
        for name in names
        for part in draws(name)
    ]
    columns = 4 if max(len(part["series"].iloc[0]) for part in parts if len(part)) < 28 else 2
    size = PAGE, 4.8 + 0.15 * min(len(sweep.groups), LONGEST_LEGEND) / columns
    panels = list(map(sweep.panel, names))
    drawing = partial(draw, panels=panels, size=size, columns=2, legend_columns=columns)
    return Plot(join(parts), drawing)
