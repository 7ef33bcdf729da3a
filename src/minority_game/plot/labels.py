"""Turns a user's values into labels, and has Matplotlib show such text as it is."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

_ZERO_WIDTH_SPACE = "\u200b"


def escape(text: str) -> str:
    """Returns the string for which Matplotlib shows `text`, with no part of it read as mathtext."""
    return text.replace("$", r"\$")


def unescape(text: str) -> str:
    """Returns the text that Matplotlib shows for a string without mathtext."""
    return text.replace(r"\$", "$")


def escape_for_legend(text: str) -> str:
    """Returns the label for which a legend shows `text`, even if it is empty or starts with "_"."""
    return (_ZERO_WIDTH_SPACE if text[:1] in ("", "_") else "") + escape(text)


def _format_value(value: Any) -> str:
    """Returns a value as text: a class or a function by its name, and a float with ten digits."""
    if value is pd.NA or (isinstance(value, float) and np.isnan(value)):
        return "None"  # pandas stores None as NaN among numbers and among strings.
    if isinstance(value, float):
        return f"{value:.10g}"
    return str(getattr(value, "__name__", value))


def number_repeats(labels: Sequence[str]) -> list[str]:
    """Makes labels distinct, by adding " (2)", " (3)" and so on to those that came before."""
    used = set(labels)
    counts: Counter[str] = Counter()
    distinct = []
    for label in labels:
        counts[label] += 1
        while counts[label] > 1 and f"{label} ({counts[label]})" in used:
            counts[label] += 1
        distinct.append(label if counts[label] == 1 else f"{label} ({counts[label]})")
    return distinct


def value_labels(values: Sequence[Any]) -> list[str]:
    """Returns a different label for each of some different values. A string is its own label.

    Where two would look alike, a float gets all its digits, and a value that looks like one of the
    strings gets its type, as in "1 (int)".
    """
    labels = [_format_value(value) for value in values]
    counts, strings = Counter(labels), {value for value in values if isinstance(value, str)}
    for index, (value, label) in enumerate(zip(values, labels, strict=True)):
        if label in strings and not isinstance(value, str):
            labels[index] = f"{label} ({type(value).__name__})"
        elif counts[label] > 1 and isinstance(value, float):
            labels[index] = str(value)
    return number_repeats(labels)


def panel_letter(index: int) -> str:
    """Returns the mark of a figure's panel: "(a)" for index 0, and after "(z)" comes "(aa)"."""
    repeats, letter = divmod(index, 26)
    return f"({chr(ord('a') + letter) * (repeats + 1)})"
