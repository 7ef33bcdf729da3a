"""Places the values of a column along an axis, as numbers or as categories."""

from numbers import Real
from typing import NamedTuple

import numpy as np
import pandas as pd

from minority_game.measure.summaries import combination_codes, first_rows
from minority_game.plot.labels import value_labels

_MIN_LOG_RATIO = 10


class Placement(NamedTuple):
    """Says where some points lie along one axis.

    Attributes:
        positions: The coordinate of each point.
        ticks: The text at each tick's position. It is empty if Matplotlib is to choose the ticks.
        is_log: Whether the axis is logarithmic.
        errors: The standard error of each position, if that is a mean.
    """

    positions: np.ndarray
    ticks: dict[float, str]
    is_log: bool = False
    errors: np.ndarray | float = np.nan


def _distinct_values(column: pd.Series) -> tuple[list, np.ndarray]:
    """Returns a column's different values in order of appearance, and each row's index in them."""
    table = column.to_frame("value")
    codes = combination_codes(table, ["value"])
    return first_rows(table, codes)["value"].tolist(), codes


def is_quantity(column: pd.Series) -> bool:
    """Returns whether each value has a place of its own on a numeric axis.

    That needs finite numbers, other than booleans, that differ in the ten digits of a figure's CSV.
    """
    values, _ = _distinct_values(column)
    if not all(isinstance(value, Real) and not isinstance(value, bool) for value in values):
        return False
    rounded = {float(f"{float(value):.10g}") for value in values}
    return len(rounded) == len(values) and bool(np.isfinite(list(rounded)).all())


def evenness(values: np.ndarray) -> float:
    """Returns the smallest gap between different values over the largest, or 1 without any gap."""
    gaps = np.diff(np.unique(values))
    return float(gaps.min() / gaps.max()) if len(gaps) else 1


def spans_decades(means: np.ndarray) -> bool:
    """Returns whether means need a logarithmic axis, as a linear one would crowd half of them."""
    finite = means[np.isfinite(means)]
    return (
        len(finite) > 0 and finite.min() > 0 and finite.max() > _MIN_LOG_RATIO * np.median(finite)
    )


def place(column: pd.Series) -> Placement:
    """Places numbers at their values, and anything else at 0, 1, 2, ... in order of appearance.

    A wide range of numbers gets a logarithmic axis, if that spaces them more evenly.
    """
    if not is_quantity(column):
        values, codes = _distinct_values(column)
        return Placement(codes.astype(float), dict(enumerate(value_labels(values))))
    positions = column.to_numpy(float)
    is_wide = positions.max() >= _MIN_LOG_RATIO * positions.min() > 0
    return Placement(positions, {}, is_wide and evenness(np.log(positions)) > evenness(positions))
