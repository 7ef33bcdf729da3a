"""The minority game of Heimel and Coolen, Phys. Rev. E 63, 056121 (2001).

The names in `__all__`, here and in `minority_game.theory`, are the public interface. They load
on first use, so that a short job does not pay for SciPy or Numba.
"""

import importlib
from typing import TYPE_CHECKING, Any

from minority_game.errors import AccuracyWarning, InputError, TooLargeError
from minority_game.version import __version__

if TYPE_CHECKING:
    from minority_game import theory
    from minority_game.simulation import Result, Trajectory, play, simulate
    from minority_game.sweeping import sweep
    from minority_game.theory.solver import Solution, dmft

__all__ = [
    "AccuracyWarning",
    "InputError",
    "Result",
    "Solution",
    "TooLargeError",
    "Trajectory",
    "__version__",
    "dmft",
    "play",
    "simulate",
    "sweep",
    "theory",
]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    libraries = {"theory": ["scipy.optimize"], "dmft": ["scipy.optimize", "numba"]}
    importlib.import_module(f"{__name__}.memory").require_library(*libraries.get(name, []))
    if name == "theory":
        return importlib.import_module(f"{__name__}.theory")
    homes = {"dmft": "theory.solver", "Solution": "theory.solver", "sweep": "sweeping"}
    home = homes.get(name, "simulation")
    return getattr(importlib.import_module(f"{__name__}.{home}"), name)


def __dir__() -> list[str]:
    return __all__
