"""Shows the variants of the game as arguments of a function that takes them as `**rules`."""

import inspect
import textwrap
from collections.abc import Callable
from typing import Any, TypeVar

import attrs

from minority_game.variants import VARIANTS

Function = TypeVar("Function", bound=Callable[..., Any])


def with_rules(settings: type) -> Callable[[Function], Function]:
    """Puts the variants of `settings` into the signature, and for `{rules}` in the docstring."""
    rules = [rule for name, rule in VARIANTS.items() if name in attrs.fields_dict(settings)]

    def decorate(function: Any) -> Any:
        signature, keyword = inspect.signature(function), inspect.Parameter.KEYWORD_ONLY
        *own, _ = signature.parameters.values()
        own += [inspect.Parameter(rule.name, keyword, default=rule.default) for rule in rules]
        function.__signature__ = signature.replace(parameters=own)
        lines = (f"{rule.name}: {rule.help}" for rule in rules)
        text = "\n    ".join(textwrap.fill(x, 88, subsequent_indent=" " * 8) for x in lines)
        function.__doc__ = inspect.cleandoc(function.__doc__ or "").replace("{rules}", text)
        return function

    return decorate
