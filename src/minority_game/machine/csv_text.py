"""Writes a pandas table as CSV text that reads back with the same rows."""

from csv import QUOTE_ALL
from functools import partial
from typing import Any


def csv_text(table: Any, float_format: str | None = None) -> str:
    """Returns a table as CSV, without its index. By default, floats have all their digits."""
    to_csv = partial(table.to_csv, index=False, float_format=float_format, lineterminator="\n")
    text = str(to_csv())
    # Some versions of Python leave a carriage return unquoted, and it would then end its row.
    return str(to_csv(quoting=QUOTE_ALL)) if "\r" in text else text
