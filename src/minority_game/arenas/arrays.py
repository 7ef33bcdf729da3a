"""Checks the arrays that a user gives to an arena, and wraps those that it hands out.

An arena is a minority game among named groups of agents. In the checks, `values` is what the user
gave, and `name` is what an InputError calls that argument.
"""

import numbers
import sys
from collections.abc import Callable, Collection, Iterator, Mapping, ValuesView
from decimal import Decimal
from typing import Any

import numpy as np

from minority_game.errors import InputError
from minority_game.inputs.values import round_near_integers


def _from_objects(array: np.ndarray) -> np.ndarray:
    """Converts an array of Python objects, if they are all numbers or missing values."""
    pandas_missing = getattr(sys.modules.get("pandas"), "NA", None)
    items = [np.nan if item is None or item is pandas_missing else item for item in array.flat]
    if all(isinstance(item, bool | np.bool_) for item in items):
        return array.astype(bool)
    if all(isinstance(item, numbers.Integral) and abs(int(item)) < 2**63 for item in items):
        return array.astype(np.int64)
    if all(isinstance(item, numbers.Real | Decimal) for item in items):
        return np.array(items, float).reshape(array.shape)
    return array


def as_numbers(name: str, values: Any) -> np.ndarray:
    """Returns `values` as an array, with NaN for any that is missing or masked.

    The array has a numeric type if the values allow it. The caller must check that.
    """
    if type(values) is np.ndarray and values.dtype.kind != "O":  # Most bids are such arrays.
        return values
    if isinstance(values, (Iterator, ValuesView)):
        values = list(values)
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{name} has rows of unequal length") from None
    if array.dtype == object:
        array = _from_objects(array)
    # The test of the attribute saves the import of `numpy.ma` for all other arrays.
    if hasattr(values, "recordmask") and array.dtype.kind in "biuf" and np.ma.is_masked(values):
        array = np.where(values.mask, np.nan, array)
    return array


def is_one_line(array: np.ndarray) -> bool:
    """Returns whether an array is a single column or row, with at most one axis longer than 1."""
    return array.size <= max(array.shape, default=1)


def whole_numbers(name: str, values: Any, low: int, high: int, advice: str = "") -> np.ndarray:
    """Returns a copy of `values` in 64-bit integers, which must lie from low to high.

    `advice` ends the message about a number that does not.
    """
    allowed = f"it must hold whole numbers from {low} to {high}"
    array = as_numbers(name, values)
    if array.dtype.kind not in "iuf":
        raise InputError(f"{name} has type {array.dtype}: {allowed}")
    array = round_near_integers(array)
    fits = (array >= low) & (array <= high) & (array == np.round(array))
    if not fits.all():
        raise InputError(f"{name} holds {array[~fits].flat[0]}: {allowed}{advice}")
    return np.array(array, np.int64, order="C")


def agent_indices(agents: Any, count: int) -> np.ndarray:
    """Returns the indices of some of `count` agents, from the user's indices or Boolean mask.

    A negative index counts from the end, and no agent may be named twice.
    """
    agents = as_numbers("agents", agents)
    if agents.dtype == bool and agents.size == count and is_one_line(agents) and agents.ndim:
        return np.flatnonzero(agents)
    indices = whole_numbers("agents", agents, -count, count - 1).reshape(-1) % count
    if len(set(indices.tolist())) < len(indices):
        raise InputError("agents names an agent twice")
    return indices


def broadcast_to_agents(name: str, values: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """Returns `values` in this shape. They must have a row for each agent, or one for all."""
    if values.shape not in (shape, shape[1:]):
        raise InputError(
            f"{name} has shape {values.shape}: it must be {shape}, or {shape[1:]} for all"
        )
    return np.broadcast_to(values, shape)


class ArraysByGroup(Mapping[str, np.ndarray]):
    """Maps the names of groups to read-only arrays, each made by `read(name)` when asked for."""

    def __init__(self, names: Collection[str], read: Callable[[str], np.ndarray]) -> None:
        self._names, self._read = names, read

    def __getitem__(self, name: str) -> np.ndarray:
        if name not in self._names:
            raise KeyError(f"{name!r} is not among the groups that have this: {list(self._names)}")
        array = self._read(name)
        array.flags.writeable = False
        return array

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __repr__(self) -> str:
        return repr(dict(self))
