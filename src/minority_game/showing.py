"""Prints a result as a short table, in a terminal and in a notebook."""

import html
from typing import Any, ClassVar

import attrs
import numpy as np

from minority_game.parameters import PLAIN_GAME

# These words stand beside a value of the theory. `Result` and `Arena` have their own.
_MEANINGS = {
    "c": "persistent correlation",
    "d": "oscillating correlation",
    "phi": "frozen share",
    "sigma": "volatility",
    "predictability": "H",
    "active": "share who trade",
    "k": "integrated response",
}


def settings_line(parameters: attrs.AttrsInstance, without: tuple[str, ...] = ()) -> str:
    """Returns a game's or a solver's settings as text, such as "agents = 100, alpha = 1, ...".

    It leaves out those named in `without`, and any option of the game that has its default value.
    `PLAIN_GAME` maps these options, such as the temperature, to their defaults.
    """
    return ", ".join(
        f"{name} = {value:g}" if isinstance(value, float) else f"{name} = {value}"
        for name, value in attrs.asdict(parameters).items()
        if PLAIN_GAME.get(name) != value and name not in without
    )


def _cell_text(value: Any) -> str:
    """Returns a value as short text: a float to five digits, and only the shape of an array."""
    if np.ndim(value):
        return f"array of shape {np.shape(value)}"
    return f"{value:.5g}" if isinstance(value, float) else str(value)


class PrintsAsTable:
    """Gives a class a printed form, as a table of names, values and their meanings."""

    __slots__ = ()
    _meanings: ClassVar[dict[str, str]] = _MEANINGS

    def _caption_and_values(self) -> tuple[str, dict[str, Any]]:
        """Returns the table's caption, and its values by name. By default they are all fields."""
        return "", attrs.asdict(self, recurse=False)  # type: ignore[arg-type]

    def _table(self) -> tuple[str, list[tuple[str, str, str]]]:
        """Returns the title, and a row of name, value and meaning for each value."""
        caption, values = self._caption_and_values()
        rows = [
            (name, _cell_text(value), self._meanings.get(name, ""))
            for name, value in values.items()
        ]
        return f"{type(self).__name__}: {caption}".rstrip(": "), rows

    def __repr__(self) -> str:
        title, rows = self._table()
        width = max(len(name) for name, _, _ in rows)
        lines = (f"  {name:{width}}  {text:11}  {meaning}".rstrip() for name, text, meaning in rows)
        return "\n".join([title, *lines])

    def _repr_html_(self) -> str:
        """Returns the table as HTML, which a Jupyter notebook shows in place of `repr`."""
        title, rows = self._table()
        cell = '<td style="text-align: left">{}</td>'
        lines = (
            "<tr>" + "".join(cell.format(html.escape(text)) for text in row) + "</tr>"
            for row in rows
        )
        return f"<table><caption>{html.escape(title)}</caption>{''.join(lines)}</table>"
