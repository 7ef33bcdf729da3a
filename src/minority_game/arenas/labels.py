"""Warns if the pandas index of a series shows that its items are not one round after another.

An arena takes a series' items by position, one for each round. The labels of an index are read as
times if they are numbers, durations, dates, or dates as text. Other labels have no order.
"""

import sys
from contextlib import suppress
from typing import Any

import numpy as np

from minority_game.errors import warn

_DATE_FORMATS = "ISO8601", "%m/%d/%Y", "%d/%m/%Y", "%d.%m.%Y", "%b %d, %Y"
# A step is a gap if it is this many times the usual one. Months differ by less, as do days.
_GAP_RATIO = 1.5
_LONGEST_CLOSURE = np.timedelta64(7, "D")
_SATURDAY = 5


def _index_of(values: Any) -> Any:
    """Returns the labels of a pandas Series, or of a table of one column or row, and else None."""
    pd = sys.modules.get("pandas")  # If nobody has imported it, the values cannot be its own.
    if pd is None or not isinstance(values, pd.Series | pd.DataFrame):
        return None
    return values.columns if len(values) < values.size else values.index


def _as_times(index: Any) -> Any:
    """Returns an index of the numbers, durations or dates that the labels mean, or else None."""
    import pandas as pd

    if isinstance(index, pd.MultiIndex):
        levels = (_as_times(index.get_level_values(level)) for level in range(index.nlevels))
        return next((level for level in levels if isinstance(level, pd.DatetimeIndex)), None)
    if isinstance(index, pd.PeriodIndex):
        return index.to_timestamp()
    if index.dtype.kind in "iufmM":
        return index
    if index.inferred_type not in ("string", "date", "datetime"):
        return None
    readings = []
    for date_format in _DATE_FORMATS:
        with suppress(ValueError):
            readings.append(pd.to_datetime(index, format=date_format, utc=True))
    # If day and month can be read both ways, the reading that is in order is taken.
    return max(readings, key=lambda dates: dates.is_monotonic_increasing, default=None)


def _is_gap(times: Any) -> np.ndarray:
    """Returns whether each step between rising times is much longer than the usual one.

    Dates without a Saturday are those of a market that closes, so its nights, weekends and holidays
    are no gaps.
    """
    steps = np.asarray(times[1:] - times[:-1])
    is_gap = steps > _GAP_RATIO * np.sort(steps)[(len(steps) - 1) // 2]
    if times.dtype.kind == "M" and _SATURDAY not in times.day_of_week:
        is_overnight = np.diff(times.day_of_year) != 0
        is_gap &= ~is_overnight | (steps > _LONGEST_CLOSURE)
    return is_gap


def _describe_irregularity(index: Any) -> str:
    """Returns what is wrong with a pandas index of times, or "" if it rises in even steps.

    The text continues "the index ...", as in "has a gap between 3 and 7". Labels that are not
    numbers, durations or dates also give "".
    """
    times = _as_times(index) if len(index) > 1 else None
    if times is None:
        return ""
    if times.hasnans:
        return "has a missing label"
    if (is_backwards := np.asarray(times[1:] < times[:-1])).any():
        at = is_backwards.argmax()
        fault = "runs backwards" if times.is_monotonic_decreasing else "is out of order"
        return f"{fault}, with {index[at]} before {index[at + 1]}"
    if times.has_duplicates:
        return f"repeats {times[times.duplicated()][0]}"
    if (is_gap := _is_gap(times)).any():
        at = is_gap.argmax()
        return f"has a gap between {index[at]} and {index[at + 1]}"
    return ""


def warn_of_indexes(series: dict[str, Any], rounds: int) -> None:
    """Warns if the first `rounds` labels of a series are irregular, or differ from the other's.

    `series` has the user's two series by name. Any that is not from pandas is passed over.
    """
    indexes = {
        name: index[:rounds]
        for name, values in series.items()
        if (index := _index_of(values)) is not None
    }
    for name, index in indexes.items():
        if irregularity := _describe_irregularity(index):
            warn(
                f"the index of {name} {irregularity}, but its items are played as they stand, one "
                f"in each round. If that is meant, pass {name}.to_numpy()"
            )
    if len(indexes) == 2:
        (first_name, first), (second_name, second) = indexes.items()
        if not first.equals(second):
            warn(
                f"{first_name} and {second_name} have different indexes ({first[0]} to "
                f"{first[-1]}, and {second[0]} to {second[-1]}), but their items are paired by "
                "position, which may show the agents the future. Take both from one table, or "
                "pass .to_numpy() if this is meant"
            )
