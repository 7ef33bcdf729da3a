"""Checks the arrays that a user gives to an arena, and wraps those that it hands out.

An arena is a minority game among named groups of agents. In the checks, `values` is what the user
gave, and `name` is what an InputError calls that argument.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from minority_game.errors import InputError


def whole_numbers(name: str, values: Any, low: int, high: int) -> np.ndarray:
    """Returns a copy of `values` in 64-bit integers, which must lie from low to high."""
    allowed = f"it must hold whole numbers from {low} to {high}"
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{name} has rows of unequal length: {allowed}") from None
    if array.dtype.kind not in "iuf":
        raise InputError(f"{name} has type {array.dtype}: {allowed}")
    fits = (array >= low) & (array <= high) & (array == np.round(array))
    if not fits.all():
        raise InputError(f"{name} holds {array[~fits].flat[0]}: {allowed}")
    return np.array(array, np.int64, order="C")


def series(name: str, values: Any, rounds: int, low: int, high: int) -> np.ndarray:
    """Returns the first `rounds` items of `values`, which must be integers from low to high.

    If `values` is None, it returns an empty array.
    """
    if values is None:
        return np.zeros(0, np.int64)
    array = whole_numbers(name, values, low, high)
    if array.ndim != 1 or len(array) < rounds:
        raise InputError(
            f"{name} has shape {array.shape}: it needs one item for each of {rounds} rounds"
        )
    return array[:rounds]


def agent_indices(agents: Any, count: int) -> np.ndarray:
    """Returns the indices of some of `count` agents, from the user's indices or Boolean mask.

    A negative index counts from the end, and no agent may be named twice.
    """
    if np.shape(agents) == (count,) and np.asarray(agents).dtype == bool:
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

    def __init__(self, names: Iterable[str], read: Callable[[str], np.ndarray]) -> None:
        self._names, self._read = list(names), read

    def __getitem__(self, name: str) -> np.ndarray:
        if name not in self._names:
            raise KeyError(f"{name!r} is not among the groups that have this: {self._names}")
        array = self._read(name)
        array.flags.writeable = False
        return array

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __repr__(self) -> str:
        return repr(dict(self))
