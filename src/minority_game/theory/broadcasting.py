"""Lets a closed form that is written for numbers take arrays, and broadcast them."""

import math
from collections.abc import Callable
from typing import Any

import attrs
import numpy as np

from minority_game.errors import InputError
from minority_game.inputs.values import is_many
from minority_game.showing import Shown


class Record(Shown):
    """What a closed form returns: numbers, or arrays of one shape."""

    __slots__ = ()

    def as_dict(self) -> dict[str, Any]:
        """The fields by name. Arrays are flattened, so `pandas.DataFrame` takes them as columns."""
        values = self._shown()[1].items()
        return {name: np.ravel(value) if np.ndim(value) else value for name, value in values}


def _as_array(name: str, value: Any) -> np.ndarray:
    try:
        return np.asarray(value)
    except ValueError:
        raise InputError(f"{name} has rows of unequal length") from None


def elementwise(formula: Callable[..., Any], result: type, **arguments: Any) -> Any:
    """`formula(**arguments)`, with an array in place of each number if any argument is one.

    `result` is float, tuple (a pair) or an attrs class. None becomes NaN.
    """
    if not any(map(is_many, arguments.values())):
        return formula(**arguments)
    arrays = {name: _as_array(name, value) for name, value in arguments.items()}
    try:
        points = np.broadcast(*arrays.values())
    except ValueError:
        shapes = " and ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise InputError(f"the shapes of {shapes} do not broadcast") from None
    found = [formula(**dict(zip(arrays, point, strict=True))) for point in points]

    def gather(values: list[Any]) -> np.ndarray:
        kind = type(values[0]) if values and isinstance(values[0], bool | str) else float
        return np.array(values, kind).reshape(points.shape)

    if attrs.has(result):
        names = attrs.fields_dict(result)
        return result(**{name: gather([getattr(one, name) for one in found]) for name in names})
    if result is tuple:
        return tuple(gather([one[k] if one else math.nan for one in found]) for k in (0, 1))
    return gather(found)
