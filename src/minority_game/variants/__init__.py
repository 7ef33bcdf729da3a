"""The game's rules beyond the paper's. Each file here declares some, and nothing else lists them.

The library's arguments, the command line, the config, the names of runs and the choice of an
engine all follow from these declarations. `base.Variant` says what one holds.
"""

import importlib
import pkgutil

from minority_game.errors import InputError
from minority_game.variants.base import Variant

# The names of stored runs have these in this order.
_FIRST = ("game", "strategies", "information", "temperature", "payoff")

for _module in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{_module.name}")


def _kinds(parent: type[Variant]) -> list[type[Variant]]:
    return [one for kind in parent.__subclasses__() for one in (kind, *_kinds(kind))]


_declared: dict[str, Variant] = {}
for _kind in _kinds(Variant):
    if (_other := _declared.get(_kind.name)) is not None:
        _both = f"{_other.__module__} and {_kind.__module__}"
        raise InputError(f"{_both} both declare the variant {_kind.name}; give each its own `name`")
    _declared[_kind.name] = _kind()
VARIANTS: dict[str, Variant] = {name: _declared[name] for name in (*_FIRST, *sorted(_declared))}
