"""Prints a result as a short table, in a terminal and in a notebook."""

import html
from typing import Any, ClassVar

import attrs
import numpy as np

from minority_game.parameters import PLAIN_GAME

_MEANINGS = {
    "c": "persistent correlation",
    "d": "oscillating correlation",
    "phi": "frozen share",
    "sigma": "volatility",
    "predictability": "H",
    "active": "share who trade",
    "drift": "difference between the window's halves",
    "k": "integrated response",
}


def settings_line(parameters: Any, without: tuple[str, ...] = ()) -> str:
    """Leaves out the rules that are the paper's."""
    settings = attrs.asdict(parameters).items()
    own = [(k, v) for k, v in settings if PLAIN_GAME.get(k) != v and k not in without]
    return ", ".join(f"{k} = {v:g}" if isinstance(v, float) else f"{k} = {v}" for k, v in own)


def _text(value: Any) -> str:
    if np.ndim(value):
        return f"array of shape {np.shape(value)}"
    return f"{value:.5g}" if isinstance(value, float) else str(value)


class Shown:
    __slots__ = ()
    _meanings: ClassVar[dict[str, str]] = _MEANINGS

    def _shown(self) -> tuple[str, dict[str, Any]]:
        """A caption, and the values by name."""
        return "", attrs.asdict(self, recurse=False)  # type: ignore[arg-type]

    def _table(self) -> tuple[str, list[tuple[str, str, str]]]:
        caption, values = self._shown()
        rows = [
            (name, _text(value), self._meanings.get(name, "")) for name, value in values.items()
        ]
        return f"{type(self).__name__}: {caption}".rstrip(": "), rows

    def __repr__(self) -> str:
        title, rows = self._table()
        width = max(len(name) for name, _, _ in rows)
        lines = (f"  {name:{width}}  {text:11}  {words}".rstrip() for name, text, words in rows)
        return "\n".join([title, *lines])

    def _repr_html_(self) -> str:
        title, rows = self._table()
        cell = '<td style="text-align: left">{}</td>'
        lines = (
            "<tr>" + "".join(cell.format(html.escape(x)) for x in row) + "</tr>" for row in rows
        )
        return f"<table><caption>{html.escape(title)}</caption>{''.join(lines)}</table>"
