"""The minority game of Heimel and Coolen, Phys. Rev. E 63, 056121 (2001).

The names in `__all__`, here and in `theory` and `plot`, are the public interface. They load on
first use, so that a short job does not pay for SciPy or Numba.
"""

import importlib
import sys
from typing import TYPE_CHECKING, Any

from minority_game import moved
from minority_game.errors import AccuracyWarning, InputError, SlowWarning, TooLargeError
from minority_game.version import __version__

if TYPE_CHECKING:
    from minority_game import plot, theory
    from minority_game.arenas.arena import Arena
    from minority_game.arenas.groups import Group
    from minority_game.game import Game
    from minority_game.results import Result, Trajectory
    from minority_game.simulation import play, simulate
    from minority_game.storing import load
    from minority_game.sweeping import sweep
    from minority_game.theory.solver import Solution, dmft

__all__ = [
    "AccuracyWarning",
    "Arena",
    "Game",
    "Group",
    "InputError",
    "Result",
    "SlowWarning",
    "Solution",
    "TooLargeError",
    "Trajectory",
    "__version__",
    "dmft",
    "load",
    "play",
    "plot",
    "simulate",
    "sweep",
    "theory",
]
_HOMES = {"Game": "game", "load": "storing", "sweep": "sweeping"}
_HOMES |= {"Arena": "arenas.arena", "Group": "arenas.groups"}
_HOMES |= dict.fromkeys(["dmft", "Solution"], "theory.solver")
_LIBRARIES = {"theory": ["scipy.optimize"], "dmft": ["scipy.optimize", "numba"]}
_LIBRARIES["plot"] = ["scipy.optimize", "pandas"]

sys.meta_path.append(moved.MovedModuleFinder())


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    importlib.import_module(f"{__name__}.machine.ram").require_library(*_LIBRARIES.get(name, []))
    importlib.import_module(f"{__name__}.machine.install").warn_of_ignored_edit()
    if name in ("theory", "plot"):
        return importlib.import_module(f"{__name__}.{name}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES.get(name, 'simulation')}"), name)


def __dir__() -> list[str]:
    return __all__
