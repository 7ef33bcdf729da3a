"""Reads numbers and choices as people type them, and says what is wrong with the rest."""

import difflib
import math
import numbers
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import Any

import attrs

from minority_game.errors import InputError

_SYMBOLS = {"N": "agents", "n": "agents", "S": "strategies", "T": "temperature", "M": "memory"}


def refusal(name: str, value: object, allowed: str) -> InputError:
    """The one form of every complaint: the parameter, its value and what is allowed."""
    shown = repr(value) if isinstance(value, str) else " ".join(str(value).split())
    hint = ""
    if isinstance(value, str) and re.search(r"\d,\d", value):
        hint = " (write decimals with a point, and lists as [1, 2])"
    return InputError(f"{name} = {shown[:60]} is not allowed: it must be {allowed}{hint}")


def unknown_name(name: str, what: str, known: Iterable[str], section: str = "") -> InputError:
    known, meant = list(known), _SYMBOLS.get(name, name.lower())
    close = difflib.get_close_matches(meant, known, n=1, cutoff=0.5)
    advice = f"did you mean {section}{close[0]}?" if close else f"use {', '.join(known)}"
    return InputError(f"{section}{name} is not a {what}; {advice}")


def unwrapped(value: Any) -> Any:
    """The scalar in a 0-d array."""
    return value[()] if getattr(value, "shape", None) == () else value


def is_many(value: Any) -> bool:
    is_one = isinstance(value, str | bytes | Mapping) or getattr(value, "shape", None) == ()
    return isinstance(value, Iterable) and not is_one


def _decimal(value: object) -> Decimal | None:
    value = unwrapped(value)
    if isinstance(value, Fraction):
        value = float(value)
    if isinstance(value, bool) or not isinstance(value, str | numbers.Real | Decimal):
        return None
    try:
        number = Decimal(str(value).strip().replace("\N{MINUS SIGN}", "-"))
    except InvalidOperation:
        return None
    return number if number.is_finite() and math.isfinite(float(number)) else None


def integer(name: str, value: object, low: int, high: int) -> int:
    """`4000`, `4e3`, `"4000"` and `4000.0000000000005` are all the integer 4000."""
    if (number := _decimal(value)) is not None:
        whole = int(number.to_integral_value())
        rounding = 1e-6 if getattr(value, "itemsize", 8) < 8 else 1e-13
        if abs(number - whole) <= min(0.01, rounding * max(1, abs(whole))) and low <= whole <= high:
            return whole
    raise refusal(name, value, f"a whole number from {low} to {high}")


def real(name: str, value: object, low: float = -math.inf, high: float = math.inf) -> float:
    """A finite number between `low` and `high`, both included."""
    number = _decimal(value)
    if number is None or not low <= float(number) <= high:
        bounds = f" from {low:g} to {high:g}" if math.isfinite(low) else ""
        raise refusal(name, value, f"a finite number{bounds}")
    return float(number) + 0.0  # adding zero turns -0.0 into 0.0


def choice(name: str, value: object, options: Sequence[str]) -> str:
    """Letter case does not matter."""
    value = unwrapped(value)
    if not isinstance(value, str) or (plain := value.strip().lower()) not in options:
        raise refusal(name, value, f"one of {', '.join(options)}")
    return plain


def as_typed(value: object) -> Fraction:
    """The decimal that was typed, so that 0.58 * 100 is 58."""
    return Fraction(str(value))


def field(read: Callable[..., Any], *limits: Any, **options: Any) -> Any:
    """An attrs field that `read` converts and checks, under the field's own name."""

    def convert(value: object, attribute: Any) -> Any:
        return read(attribute.name, value, *limits)

    return attrs.field(converter=attrs.Converter(convert, takes_field=True), **options)
