"""Turns a game's state into the settings and arrays that a file or a pickle holds, and back.

A saved game has two parts: `about` is a dictionary for JSON, and `arrays` holds NumPy arrays by
name. Their keys are a stored format, and must keep their meaning. A `Position` is the game's state
between two steps. Its `snapshot` has the agents' valuations as "q", scaled to the units in which
they are computed. The checkpoint is the latest position at which the agents' wealth is known.
`tables` are the user's own strategies, in bits, and q0 is the initial valuation. A `GameState` has
the settings, the position and the checkpoint, and a `keeper` with the tables and the thread count.
"""

from typing import Any

import numpy as np

from minority_game.game.engine_keeper import Position
from minority_game.game.state import Checkpoint, GameState, Progress
from minority_game.market import market_from_bits
from minority_game.parameters import settings_to_store


def _split_position(position: Position) -> tuple[dict[str, Any], np.ndarray]:
    """Returns the part of a position that goes into JSON, and its array of scaled valuations."""
    snapshot = dict(position.snapshot)
    q = snapshot.pop("q")
    return {"state": snapshot, "time": position.time, "total": position.summed_bids}, q


def _join_position(about: dict[str, Any], q: np.ndarray, start: Position) -> Position:
    """Undoes `_split_position`. Raises ValueError unless q has the shape that it has at `start`.

    `start` is the game's position at t = 0, and serves only for this check.
    """
    if q.shape != start.snapshot["q"].shape:
        raise ValueError("its valuations do not fit its settings")
    return Position(about["time"], about["total"], {**about["state"], "q": q})


def to_saved(state: GameState) -> tuple[dict[str, Any], dict[str, Any]]:
    """Returns `about` and `arrays`, from which the game can be rebuilt.

    q0 goes with the arrays, as each agent may have its own. `steps` and `burn_in` are left out,
    because each call of `Game.run` sets them anew.
    """
    position, checkpoint = state.progress
    about, q = _split_position(position)
    arrays: dict[str, Any] = {"scaled_valuations": q}
    about["parameters"] = {
        name: value
        for name, value in settings_to_store(state.parameters).items()
        if name not in ("q0", "steps", "burn_in")
    }
    if tables := state.keeper.tables:  # They come in blocks of [strategy, agent, 64-bit word].
        arrays["tables"] = np.concatenate(list(tables.blocks()), axis=1)
    if checkpoint.position.time == position.time:
        arrays["wealth"] = checkpoint.wealth
    elif checkpoint.position.time:  # A checkpoint at t = 0 follows from the settings.
        about["earlier"], arrays["earlier_scaled_valuations"] = _split_position(checkpoint.position)
        arrays["earlier_wealth"] = checkpoint.wealth
    return about | {"threads": state.keeper.threads}, arrays | {"q0": state.q0}


def game_arguments(about: dict[str, Any], arrays: dict[str, Any]) -> dict[str, Any]:
    """Returns the arguments of `Game` with which a saved game began."""
    settings = dict(about["parameters"])
    if "tables" in arrays:  # Their shape gives the game's sizes, which must then be left out.
        p = round(settings.pop("alpha") * settings.pop("agents"))
        settings |= {"tables": market_from_bits(arrays["tables"], p), "strategies": None}
    return settings | {"q0": arrays["q0"], "threads": about["threads"]}


def restore_progress(state: GameState, about: dict[str, Any], arrays: dict[str, Any]) -> None:
    """Moves a game that has just begun to the position at which it was saved."""
    start, checkpoint = state.progress
    position = _join_position(about, arrays["scaled_valuations"], start)
    if "wealth" in arrays:
        checkpoint = Checkpoint(position, arrays["wealth"])
    elif "earlier" in about:
        earlier = _join_position(about["earlier"], arrays["earlier_scaled_valuations"], start)
        checkpoint = Checkpoint(earlier, arrays["earlier_wealth"])
    state.progress = Progress(position, checkpoint)
