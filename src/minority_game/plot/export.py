"""Renders a figure as PNG, as PDF, and as a CSV file of all that it shows."""

import io
import logging
from collections.abc import Callable
from typing import NamedTuple

import matplotlib as mpl
import matplotlib.style
import pandas as pd
from matplotlib.figure import Figure

from minority_game.machine.csv_text import csv_text
from minority_game.plot.draw import STYLE

# By default a file would hold the time and Matplotlib's version, and so its bytes would vary.
_BLANK_METADATA: dict[str, dict[str, None]] = {
    ".png": {"Software": None},
    ".pdf": {"CreationDate": None, "Creator": None, "Producer": None},
}


def _read_figure_data(csv: str) -> pd.DataFrame:
    """Reads the text of a figure's CSV file. Labels such as "NA", "007" and "" stay text."""
    return pd.read_csv(
        io.StringIO(csv),
        dtype={"panel": str, "series": str},
        keep_default_na=False,
        na_values={name: [""] for name in ("x", "y", "error", "value")},
    )


class Plot(NamedTuple):
    """Holds a figure as its data and the function that draws them.

    Attributes:
        data: One row per point, with its coordinates, the label of its `series`, and the `style`
            in which that is drawn. The style "note" marks a label to add to a panel's title.
        draw: The function that turns such a table into a Matplotlib figure.
    """

    data: pd.DataFrame
    draw: Callable[[pd.DataFrame], Figure]

    @property
    def csv(self) -> str:
        """Returns the data as CSV text, with ten significant digits."""
        return csv_text(self.data, float_format="%.10g")

    @property
    def notes(self) -> str:
        """Returns the notes in the panels' titles, one per line, for the workflow's log."""
        return "\n".join(self.data.loc[self.data["style"] == "note", "series"])

    def render(self, suffix: str) -> bytes:
        """Returns the content of the ".png", ".pdf" or ".csv" file.

        The bytes do not depend on the user's Matplotlib settings.
        """
        if suffix == ".csv":
            return self.csv.encode()
        # fontTools would log warnings about Matplotlib's fonts.
        logging.getLogger("fontTools").setLevel(logging.ERROR)
        buffer = io.BytesIO()
        with mpl.style.context(["default", STYLE]):
            # Drawing the CSV's rounded numbers ensures that the CSV alone gives the same picture.
            figure = self.draw(_read_figure_data(self.csv))
            figure.savefig(buffer, format=suffix[1:], metadata=_BLANK_METADATA[suffix])
        return buffer.getvalue()
