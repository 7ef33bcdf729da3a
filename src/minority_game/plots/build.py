"""Makes one figure of the workflow, in the working directory."""

import io
import logging
import sys
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import matplotlib as mpl
import matplotlib.style
import pandas as pd
from matplotlib.figure import Figure

from minority_game.plots import games, paper, small_alpha, solver
from minority_game.plots.draw import STYLE
from minority_game.study.atomic import write_atomically
from minority_game.study.outputs import FIGURE_TABLES, figure_path, table_path
from minority_game.tables.storage import read_table


class Plot(NamedTuple):
    select: Callable[..., pd.DataFrame]
    draw: Callable[[pd.DataFrame], Figure]


PLOTS = {
    "fig1_correlation": Plot(paper.correlation_data, paper.draw_correlation),
    "fig2_frozen": Plot(paper.frozen_data, paper.draw_frozen),
    "fig3_volatility": Plot(paper.volatility_data, paper.draw_volatility),
    "fig4_oscillation": Plot(paper.oscillation_data, paper.draw_oscillation),
    "fig5_initial_valuation": Plot(paper.initial_valuation_data, paper.draw_initial_valuation),
    "fig6_fickle": Plot(paper.fickle_data, paper.draw_fickle),
    "fig7_solver": Plot(solver.solver_data, solver.draw_solver),
    "fig8_transient": Plot(solver.transient_data, solver.draw_transient),
    "fig9_switch": Plot(small_alpha.switch_data, small_alpha.draw_switch),
    "fig10_constants": Plot(small_alpha.constants_data, small_alpha.draw_constants),
    "fig11_games": Plot(games.games_data, games.draw_games),
}
# Without these, a file would hold the time and the library's version, and its bytes would vary.
_METADATA = {
    "png": {"Software": None},
    "pdf": {"CreationDate": None, "Creator": None, "Producer": None},
}


def figure_data(name: str, root: Path = Path()) -> pd.DataFrame:
    tables = {table: read_table(root / table_path(table)) for table in FIGURE_TABLES[name]}
    return PLOTS[name].select(**tables)


def render(name: str, data: pd.DataFrame, suffix: str) -> bytes:
    """The figure's file, the same whatever the user's own Matplotlib settings are."""
    buffer = io.BytesIO()
    with mpl.style.context(["default", STYLE]):
        PLOTS[name].draw(data).savefig(buffer, format=suffix, metadata=_METADATA[suffix])
    return buffer.getvalue()


def make_figure(name: str) -> None:
    logging.getLogger("fontTools").setLevel(logging.ERROR)  # it frets over Matplotlib's fonts
    data = figure_data(name)
    for text in data.loc[data["style"] == "note", "series"]:
        print(f"{name}: {text}", file=sys.stderr)
    # Drawn from the CSV's own digits, so that the CSV alone gives the same picture.
    text = data.to_csv(index=False, float_format="%.10g", lineterminator="\n")
    saved = pd.read_csv(io.StringIO(text))
    for suffix in _METADATA:
        write_atomically(figure_path(name, suffix), render(name, saved, suffix))
    write_atomically(figure_path(name, "csv"), text.encode())
