"""What a worker does before the first run: compile the engines, and hold them against NumPy."""

from typing import Any

from minority_game.engines.methods import make_ready
from minority_game.parameters import Parameters


def warm_up(engines: list[tuple[dict[str, Any], str, int]]) -> str:
    """Each is a run's settings, with the method and the width that will play it."""
    for settings, name, width in engines:
        make_ready(Parameters(**settings), name, width)
    return ""
