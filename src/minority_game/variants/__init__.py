"""The game's rules beyond the paper's. Each file here declares some, and nothing else lists them.

The library's arguments, the command line, the config, the names of runs and the choice of an
engine all follow from these declarations. `base.Variant` says what one holds.
"""

import importlib
import pkgutil

from minority_game.variants.base import Variant

# The names of stored runs have these in this order.
_FIRST = ("game", "strategies", "information", "temperature", "payoff")

for _module in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{_module.name}")

_declared = {kind.name: kind() for kind in Variant.__subclasses__()}
VARIANTS: dict[str, Variant] = {name: _declared[name] for name in (*_FIRST, *sorted(_declared))}
