"""Prepares the compiled engines in a worker process, before the workflow's first run.

An engine is one implementation of the game. Those that Numba compiles are checked by playing a
small game, which must come out as it does with plain NumPy.
"""

from typing import Any

from minority_game.engines.building import load_and_check_engine
from minority_game.parameters import Parameters


def warm_up(engines: list[tuple[dict[str, Any], str, int]]) -> str:
    """Compiles or loads each engine, and checks it against NumPy.

    It raises InputError if an engine fails the check. Otherwise it returns "", because a worker's
    task returns the text for its log.

    Args:
        engines: For each engine, the settings of a run that needs it, its name, and the width
            of its integers (1 for narrow and 2 for wide ones).
    """
    for settings, engine_name, width in engines:
        load_and_check_engine(Parameters(**settings), engine_name, width)
    return ""
