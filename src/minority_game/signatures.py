"""Shows the variants of the game as arguments of a function that takes them as keywords.

A variant is an option that changes the game, such as `temperature`. `VARIANTS` maps the name of
each to its declaration, which has its `name`, `default` and `help` text.
"""

import inspect
import textwrap
from collections.abc import Callable
from typing import Any, TypeVar

import attrs

from minority_game.variants import VARIANTS

Function = TypeVar("Function", bound=Callable[..., Any])


def with_variant_arguments(settings_class: type) -> Callable[[Function], Function]:
    """Returns a decorator that documents the variants which this attrs class has as fields.

    They replace the function's `**` argument in its signature, and `{variants}` in its docstring.
    """
    fields = attrs.fields_dict(settings_class)
    variants = [variant for name, variant in VARIANTS.items() if name in fields]

    def decorate(function: Any) -> Any:
        """Rewrites the signature and docstring that `help` shows. Calls work as before."""
        signature = inspect.signature(function)
        arguments = list(signature.parameters.values())[:-1]
        arguments += [
            inspect.Parameter(variant.name, inspect.Parameter.KEYWORD_ONLY, default=variant.default)
            for variant in variants
        ]
        function.__signature__ = signature.replace(parameters=arguments)
        descriptions = "\n    ".join(
            textwrap.fill(f"{variant.name}: {variant.help}", 88, subsequent_indent=" " * 8)
            for variant in variants
        )
        function.__doc__ = inspect.cleandoc(function.__doc__ or "").replace(
            "{variants}", descriptions
        )
        return function

    return decorate
