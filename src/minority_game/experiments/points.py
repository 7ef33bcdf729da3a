"""Turns the values of an experiment's parameters into points, and names a point in a message.

An experiment is a function of the user's, and a point is the dictionary of parameters for one call
of it. An axis is one parameter with the list of its values.
"""

import inspect
import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np

from minority_game.errors import InputError
from minority_game.inputs.values import unknown_name_error, unwrap_scalar

Point = dict[str, Any]
SCALAR_TYPES = (bool, int, float, str, type(None))
_MAX_VALUE_LENGTH = 60


def to_python(value: Any) -> Any:
    """Returns a NumPy number, boolean or string as Python's own, and any other value as it is."""
    value = unwrap_scalar(value)
    return value.item() if isinstance(value, np.number | np.bool_ | np.str_) else value


def without_repeats(values: Iterable[Any]) -> list[Any]:
    """Returns the values in their order, without the later of equal numbers, booleans or strings.

    True and 1 count as different. Objects of any other type are all kept.
    """
    distinct: dict[object, Any] = {}
    for value in values:
        is_scalar = isinstance(value, SCALAR_TYPES)
        key = (isinstance(value, bool), value) if is_scalar else object()
        distinct.setdefault(key, value)
    return list(distinct.values())


def all_points(axes: Mapping[str, list[Any]]) -> list[Point]:
    """Returns one point for each combination of the axes' values. The last axis varies fastest."""
    return [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]


def describe_point(point: Point) -> str:
    """Returns a point as text such as "agents=25, kind='fast'", with long values cut short."""
    texts = {name: " ".join(repr(value).splitlines()) for name, value in point.items()}
    named_values = (
        f"{name}={text[:_MAX_VALUE_LENGTH]}{'...' if len(text) > _MAX_VALUE_LENGTH else ''}"
        for name, text in texts.items()
    )
    return ", ".join(named_values) or "no parameters"


@contextmanager
def naming_the_run(point: Point) -> Iterator[None]:
    """Adds the parameters of a point to any error that is raised inside, and keeps its type."""
    try:
        yield
    except SystemExit as error:
        text = f"the run with {describe_point(point)} tried to end Python, with {error!r}"
        raise RuntimeError(text) from error
    except Exception as error:
        remark = f"in the run with {describe_point(point)}"
        # Older notebooks do not show an error's notes, so a plain message is extended instead.
        if error.args == (str(error),):
            error.args = (f"{error} ({remark})",)
        if remark not in str(error):
            error.add_note(f"This happened {remark}.")
        raise


def check_parameter_names(function: Callable[..., Any], names: Iterable[str]) -> None:
    """Raises InputError unless the function can be called with just these keyword arguments."""
    try:
        signature = inspect.signature(function)
    except ValueError:  # A compiled function may not say what it takes.
        return
    function_name = getattr(function, "__name__", "the function")
    arguments = dict.fromkeys(names)
    kinds = {name: parameter.kind for name, parameter in signature.parameters.items()}
    if inspect.Parameter.VAR_KEYWORD not in kinds.values():
        for name in arguments:
            if not kinds:
                raise InputError(f"{function_name} takes no parameters, but is given {name}")
            if name not in kinds:
                raise unknown_name_error(name, f"parameter of {function_name}", kinds)
    try:
        signature.bind(**arguments)
    except TypeError as error:
        raise InputError(f"{function_name} cannot be called: {error}") from None
