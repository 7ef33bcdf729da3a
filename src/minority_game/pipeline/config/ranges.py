"""Turns a range in the config, such as {from: 1, to: 50}, into the list of its values.

A range has the keys `from` and `to`, and includes both. It takes a `step`, which is 1 by default,
or else a `count` of values and optionally `log: true`, which spaces them by equal factors.
"""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from minority_game.errors import InputError
from minority_game.inputs.values import (
    choice,
    decimal_fraction,
    integer,
    real,
    refusal,
    unknown_name_error,
)

_KEYS = ("from", "to", "step", "count", "log")
_MAX_VALUES = 100_000
# A value that is no short decimal, such as 1/3, is rounded to this many significant digits.
_DIGITS = 12


def is_range(value: Any) -> bool:
    """Returns whether a value of the config is a range, and not a section or anything else."""
    return isinstance(value, Mapping) and {"from", "to"} <= value.keys() <= {*_KEYS}


def _is_written_whole(value: object) -> bool:
    """Returns whether a number or its text is written as digits alone, as 2 is but not 2.0."""
    return str(value).strip().lstrip("+-").replace("_", "").isdecimal()


def _read_exactly(name: str, value: object) -> Fraction:
    """Reads a finite number as the fraction that its decimal digits stand for."""
    number = real(name, value)
    return Fraction(int(str(value))) if _is_written_whole(value) else decimal_fraction(number)


def _values_by_step(key: str, first: Fraction, last: Fraction, step: object) -> list[Fraction]:
    """Returns the values from first to last. `step` is as the user gave it, and must reach last."""
    exact_step = _read_exactly(f"{key}.step", step)
    steps = (last - first) / exact_step if exact_step else None
    if steps is None or steps < 0 or steps.denominator != 1:
        ends = f"from {float(first):.15g} exactly to {float(last):.15g}"
        raise refusal(f"{key}.step", step, f"a step that leads {ends}")
    if steps >= _MAX_VALUES:
        raise InputError(f"{key} has {steps + 1} values, and the limit is {_MAX_VALUES}")
    return [first + index * exact_step for index in range(int(steps) + 1)]


def _values_by_count(
    key: str, first: Fraction, last: Fraction, count: int, is_log: bool
) -> list[Fraction]:
    """Returns that many values from first to last, equally spaced or with equal factors."""
    if is_log and first * last <= 0:
        raise InputError(f"{key}: with log: true, from and to must have one sign and not be 0")
    shares = (Fraction(index, count - 1) for index in range(1, count - 1))
    inner_values = (
        first * float(last / first) ** float(share) if is_log else first + share * (last - first)
        for share in shares
    )
    rounded = (
        value if value == int(value) else Fraction(f"{float(value):.{_DIGITS}g}")
        for value in inner_values
    )
    return [first, *map(Fraction, rounded), last]


def _expand_range(key: str, raw: Mapping[str, Any], is_whole: bool) -> list[int | float]:
    """Returns the values of one range, or raises InputError. The arguments are as in `as_list`."""
    for name in raw:
        if name not in _KEYS:
            raise unknown_name_error(str(name), "key of a range", _KEYS, prefix=f"{key}.")
    if not is_range(raw):
        raise InputError(f"{key} must be a list, or a range with both from and to")
    if ("count" in raw and "step" in raw) or ("log" in raw and "count" not in raw):
        raise InputError(f"{key}: a range takes either step, or count and optionally log")

    first, last = (_read_exactly(f"{key}.{end}", raw[end]) for end in ("from", "to"))
    if "count" in raw:
        count = integer(f"{key}.count", raw["count"], low=2, high=_MAX_VALUES)
        is_log = choice(f"{key}.log", str(raw.get("log", False)), ("true", "false")) == "true"
        values = _values_by_count(key, first, last, count, is_log)
        if is_whole:  # The ends stay, so that one that is not whole is refused later.
            values[1:-1] = [Fraction(round(value)) for value in values[1:-1]]
    else:
        values = _values_by_step(key, first, last, raw.get("step", 1))

    numbers = [raw[name] for name in ("from", "to", "step") if name in raw]
    is_meant_whole = is_whole or all(map(_is_written_whole, numbers))
    has_only_integers = is_meant_whole and all(value.denominator == 1 for value in values)
    return [int(value) if has_only_integers else float(value) for value in dict.fromkeys(values)]


def as_list(key: str, raw: Any, is_whole: bool = False) -> list[Any]:
    """Returns a value of the config as a list, in which each range is replaced by its numbers.

    Args:
        key: The dotted name of the value, such as "dmft.alpha", for error messages.
        raw: One value, a range, or a list of either.
        is_whole: Whether the key takes only whole numbers, so that a `count` range is rounded.
            Otherwise a range gives integers only if it is written with them and all values are.
    """
    items = raw if isinstance(raw, list | tuple) else [raw]
    return [
        value
        for item in items
        for value in (_expand_range(key, item, is_whole) if isinstance(item, Mapping) else [item])
    ]
