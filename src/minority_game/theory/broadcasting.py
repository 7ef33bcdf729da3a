"""This module lets a closed form that is written for numbers take arrays, and broadcasts them.

A closed form is a function of the theory, such as `stationary(alpha)`.
"""

import math
from collections.abc import Callable
from typing import Any

import attrs
import numpy as np

from minority_game.errors import InputError
from minority_game.inputs.values import is_collection
from minority_game.showing import PrintsAsTable


class ClosedFormResult(PrintsAsTable):
    """Serves as the base of the closed forms' results, which hold numbers or same-shaped arrays."""

    __slots__ = ()

    def as_dict(self) -> dict[str, Any]:
        """Returns the fields by name, with arrays flattened to suit `pandas.DataFrame`."""
        _, fields = self._caption_and_values()  # The values are this object's attrs fields.
        return {
            name: np.ravel(value) if np.ndim(value) else value for name, value in fields.items()
        }


def _as_array(name: str, value: Any) -> np.ndarray:
    """Converts the argument called `name` to an array, and raises InputError if it is ragged."""
    try:
        return np.asarray(value)
    except ValueError:
        raise InputError(f"{name} has rows of unequal length") from None


def apply_elementwise(formula: Callable[..., Any], result_type: type, **arguments: Any) -> Any:
    """Returns `formula(**arguments)`, evaluated point by point if any argument is array-like.

    The arguments are then broadcast, each number in the result becomes an array of their shape,
    and None becomes NaN.

    Args:
        formula: a function that takes single numbers.
        result_type: what `formula` returns, which is float, tuple (a pair, or None) or an attrs
            class.
        arguments: the keyword arguments of `formula`.
    """
    if not any(map(is_collection, arguments.values())):
        return formula(**arguments)
    arrays = {name: _as_array(name, value) for name, value in arguments.items()}
    try:
        points = np.broadcast(*arrays.values())
    except ValueError:
        shapes = " and ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise InputError(f"the shapes of {shapes} do not broadcast") from None
    results = [formula(**dict(zip(arrays, point, strict=True))) for point in points]

    def stack(values: list[Any]) -> np.ndarray:
        """Turns one value for each point into an array of the broadcast shape."""
        dtype = type(values[0]) if values and isinstance(values[0], bool | str) else float
        return np.array(values, dtype).reshape(points.shape)

    if attrs.has(result_type):
        fields = {
            name: stack([getattr(result, name) for result in results])
            for name in attrs.fields_dict(result_type)
        }
        return result_type(**fields)
    if result_type is tuple:
        pairs = [pair or (math.nan, math.nan) for pair in results]
        return stack([first for first, _ in pairs]), stack([second for _, second in pairs])
    return stack(results)
