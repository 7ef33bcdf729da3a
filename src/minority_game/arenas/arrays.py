"""The arrays that go into an arena and come out of it."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from minority_game.errors import InputError


def whole_numbers(name: str, values: Any, low: int, high: int) -> np.ndarray:
    allowed = f"it must hold whole numbers from {low} to {high}"
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{name} has rows of unequal length: {allowed}") from None
    if array.dtype.kind not in "iuf":
        raise InputError(f"{name} has type {array.dtype}: {allowed}")
    if not (fits := (array >= low) & (array <= high) & (array == np.round(array))).all():
        raise InputError(f"{name} holds {array[~fits].flat[0]}: {allowed}")
    return np.array(array, np.int64, order="C")


def series(name: str, values: Any, rounds: int, low: int, high: int) -> np.ndarray:
    """One item for each round, from the start of `values`. None gives no items."""
    if values is None:
        return np.zeros(0, np.int64)
    if (array := whole_numbers(name, values, low, high)).ndim != 1 or len(array) < rounds:
        raise InputError(
            f"{name} has shape {array.shape}: it needs one item for each of {rounds} rounds"
        )
    return array[:rounds]


def places(agents: Any, count: int) -> np.ndarray:
    """From the numbers of some agents, or from a mask."""
    if np.shape(agents) == (count,) and np.asarray(agents).dtype == bool:
        return np.flatnonzero(agents)
    chosen = whole_numbers("agents", agents, -count, count - 1).reshape(-1) % count
    if len(set(chosen.tolist())) < len(chosen):
        raise InputError("agents names an agent twice")
    return chosen


def fitted(name: str, values: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """One for each agent, or one for all."""
    if values.shape not in (shape, shape[1:]):
        raise InputError(
            f"{name} has shape {values.shape}: it must be {shape}, or {shape[1:]} for all"
        )
    return np.broadcast_to(values, shape)


class ByGroup(Mapping[str, np.ndarray]):
    """Read-only copies, each made when it is asked for."""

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
