"""This package holds the variants: the options, such as a temperature, that change the game.

Each file here declares some, and is found without being listed anywhere. The library's arguments,
the command line, the config, the names of runs and the choice of an engine all follow from these
declarations. `base.Variant` says what a declaration holds.
"""

import importlib
import pkgutil

from minority_game.errors import InputError
from minority_game.variants.base import Variant

# The names of stored runs list these first, in this order. The others follow alphabetically.
_LEADING_NAMES = ("game", "strategies", "information", "temperature", "payoff")


def _all_subclasses(parent: type[Variant]) -> list[type[Variant]]:
    """Returns the direct and the indirect subclasses of `parent`."""
    subclasses = []
    for child in parent.__subclasses__():
        subclasses += [child, *_all_subclasses(child)]
    return subclasses


def _discover_variants() -> dict[str, Variant]:
    """Imports every module of this package, and returns an instance of each variant by name."""
    for module in pkgutil.iter_modules(__path__):
        importlib.import_module(f"{__name__}.{module.name}")
    variants: dict[str, Variant] = {}
    for variant_class in _all_subclasses(Variant):
        name = variant_class.name
        if name in variants:
            modules = f"{variants[name].__module__} and {variant_class.__module__}"
            raise InputError(f"{modules} both declare the variant {name}; give each its own `name`")
        variants[name] = variant_class()
    return {name: variants[name] for name in (*_LEADING_NAMES, *sorted(variants))}


VARIANTS = _discover_variants()
