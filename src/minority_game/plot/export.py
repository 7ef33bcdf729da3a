"""A figure's files: PNG, PDF, and a CSV of all that it shows."""

import io
import logging
from collections.abc import Callable
from typing import NamedTuple

import matplotlib as mpl
import matplotlib.style
import pandas as pd
from matplotlib.figure import Figure

from minority_game.plot.draw import STYLE

# Without these, a file would hold the time and the library's version, and its bytes would vary.
_METADATA: dict[str, dict[str, None]] = {
    ".png": {"Software": None},
    ".pdf": {"CreationDate": None, "Creator": None, "Producer": None},
}


class Plot(NamedTuple):
    data: pd.DataFrame  # of `series.join`
    draw: Callable[[pd.DataFrame], Figure]

    @property
    def csv(self) -> str:
        return str(self.data.to_csv(index=False, float_format="%.10g", lineterminator="\n"))

    @property
    def notes(self) -> str:
        return "\n".join(self.data.loc[self.data["style"] == "note", "series"])

    def render(self, suffix: str) -> bytes:
        """The same bytes whatever the user's own Matplotlib settings are."""
        if suffix == ".csv":
            return self.csv.encode()
        logging.getLogger("fontTools").setLevel(logging.ERROR)  # it frets over Matplotlib's fonts
        buffer = io.BytesIO()
        with mpl.style.context(["default", STYLE]):
            # Drawn from the CSV's own digits, so that the CSV alone gives the same picture.
            figure = self.draw(pd.read_csv(io.StringIO(self.csv)))
            figure.savefig(buffer, format=suffix[1:], metadata=_METADATA[suffix])
        return buffer.getvalue()
