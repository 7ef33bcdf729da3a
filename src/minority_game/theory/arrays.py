"""Lets a closed form that is written for numbers take arrays, and broadcast them."""

import math
from collections.abc import Callable, Iterable
from typing import Any

import attrs
import numpy as np

from minority_game.errors import InputError


def _is_many(value: Any) -> bool:
    is_scalar = isinstance(value, str | bytes) or getattr(value, "shape", None) == ()
    return isinstance(value, Iterable) and not is_scalar


def _as_array(name: str, value: Any) -> np.ndarray:
    try:
        return np.asarray(value)
    except ValueError:
        raise InputError(f"{name} has rows of unequal length") from None


def elementwise(formula: Callable[..., Any], result: type, **arguments: Any) -> Any:
    """`formula(**arguments)`, with an array in place of each number if any argument is one.

    `result` is float, tuple (a pair) or an attrs class. None becomes NaN.
    """
    if not any(map(_is_many, arguments.values())):
        return formula(**arguments)
    arrays = {name: _as_array(name, value) for name, value in arguments.items()}
    try:
        points = np.broadcast(*arrays.values())
    except ValueError:
        shapes = " and ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise InputError(f"the shapes of {shapes} do not broadcast") from None
    found = [formula(**dict(zip(arrays, point, strict=True))) for point in points]

    def gather(values: list[Any]) -> np.ndarray:
        return np.array(values, float).reshape(points.shape)

    if attrs.has(result):
        names = attrs.fields_dict(result)
        return result(**{name: gather([getattr(one, name) for one in found]) for name in names})
    if result is tuple:
        return tuple(gather([one[k] if one else math.nan for one in found]) for k in (0, 1))
    return gather(found)
