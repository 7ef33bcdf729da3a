"""Plays a game on from where it stands, and measures and records those steps.

`run` holds the settings of one stretch of play. Its observables (the volatility and so on) are
measured in the *window*, the steps after the burn-in. *Records* are arrays with a row for each
step, which the user asks for by name, such as "spins" or "wealth". An engine plays the steps, and a
keeper holds it between runs. A `Position` is the game's state between two steps, and a `Checkpoint`
adds each agent's wealth. `state.progress` has the present position and the latest checkpoint.
"""

import math
import time
from collections.abc import Callable
from typing import Any

import attrs
import numpy as np

from minority_game.engines.base import BatchEngine, Engine
from minority_game.game.engine_keeper import EngineKeeper, Position
from minority_game.game.state import Checkpoint, GameState, Progress
from minority_game.inputs.values import real
from minority_game.machine.progress import progress_bar
from minority_game.market import FIELD_STREAM, random_stream
from minority_game.measure import recording
from minority_game.measure.observables import OBSERVABLE_FIELDS, Advance, measure
from minority_game.measure.wealth import ENTRIES_AT_ONCE
from minority_game.parameters import Parameters, check_no_overflow
from minority_game.results import Result

# A run reports its position this often, or more rarely if that would take over 1 % of its time.
_SECONDS_BETWEEN_POSITIONS = 0.25


def observe(run: Parameters, engine: Engine, advance: Advance | None = None) -> Result:
    """Plays a run's burn-in and its window on an engine, and returns the observables.

    `advance(steps)`, if given, is called in place of `engine.advance` to play. A run of a single
    step has no window, so all its observables are NaN.
    """
    observables: Any = dict.fromkeys(OBSERVABLE_FIELDS, math.nan) | {"drift": None}
    if run.window:
        with progress_bar(run.burn_in + run.window, "simulate") as tick:
            observables = measure(engine, run.burn_in, run.window, run, tick, advance)
    return Result(parameters=run, **observables)


def _play_from(
    state: GameState,
    keeper: EngineKeeper,
    start: Checkpoint,
    run: Parameters,
    records: tuple[str, ...],
    theta: float = 0,
    on_position: Callable[[Position], None] | None = None,
) -> Result:
    """Plays a run from `start` on the keeper's engine, and returns its observables and records.

    `records` names the arrays to record. The record "response" is the matrix of how the agents'
    choices at each step react to a field of size `theta` on their valuations q at an earlier one.
    `on_position` is called with the game's position now and then, and at the end. `state.progress`
    is left as it is.
    """
    position, record_needs = start.position, recording.required_engine_features(records, run)
    engine = keeper.engine_at(position, run, recording.bytes_needed(records, run), record_needs)
    recorder = recording.Recorder(
        run, engine, records, state.q0, position.summed_bids, start.wealth
    )
    next_report, reported = time.monotonic() + _SECONDS_BETWEEN_POSITIONS, None

    def advance(steps: int) -> np.ndarray:
        """Plays and records more steps, and reports the position if that is due.

        Returns a row for each step, with the sum of its total bids and the sum of their squares.
        """
        nonlocal next_report, reported
        sums, now = recorder.advance(steps), time.monotonic()
        if on_position and (now > next_report or recorder.steps_played == run.steps):
            steps_so_far = position.time + recorder.steps_played
            reported = Position(steps_so_far, recorder.cumulative_bid, engine.snapshot())
            on_position(reported)
            next_report = now + max(_SECONDS_BETWEEN_POSITIONS, 100 * (time.monotonic() - now))
        return sums

    result = observe(run, engine, advance)
    # The window is cut to an even length, which may leave one step to play.
    if steps_left := run.steps - recorder.steps_played:
        advance(steps_left)
    arrays = recorder.arrays(state.market)
    if "response" in records and isinstance(engine, BatchEngine):
        q, rng = position.snapshot["q"], random_stream(run.seed, run.agents, run.p, FIELD_STREAM)
        arrays["response"] = recording.measure_response(engine.fork(q), q, run.steps, theta, rng)
    if reported:
        keeper.keep(engine, reported)
    return attrs.evolve(result, start=position.time, **arrays)


def _current_wealth(state: GameState) -> Any:
    """Returns each agent's wealth now, by replaying the steps since it was last recorded.

    Before the first step, it returns a single 0. The replay has an engine of its own, on the same
    strategies (`tables`), and goes in pieces so that its record stays small.
    """
    position, checkpoint = state.progress
    keeper = EngineKeeper(state.keeper.tables, state.keeper.threads)
    longest_piece = max(2, ENTRIES_AT_ONCE // max(state.parameters.agents, state.parameters.p))
    while steps_behind := max(0, position.time - checkpoint.position.time):
        run = state.settings_for(steps=min(longest_piece, steps_behind), burn_in=0)
        positions: list[Position] = []
        replay: Any = _play_from(
            state, keeper, checkpoint, run, records=("wealth",), on_position=positions.append
        )
        checkpoint = Checkpoint(positions[-1], replay.wealth[-1].copy())
    return checkpoint.wealth


def play_on(
    state: GameState, steps: Any, burn_in: Any, record: Any, theta: Any, keeps_position: bool
) -> Result:
    """Plays more steps of a game, and returns their result. An error leaves the game as it was.

    `steps`, `burn_in`, `record` (one name or several) and `theta` are the user's arguments of
    `Game.run`, which are checked here. `theta` is as in `_play_from`. Without `keeps_position`, the
    game's position is not moved on, which saves time and memory for a game that is not used again.
    """
    run, before = state.settings_for(steps, burn_in), state.progress
    check_no_overflow(run.agents, run.p, before.position.time + run.steps)
    records = recording.checked_record_names(record, run)
    theta = real("theta", theta, low=1e-9, high=1e3)

    def move_to(position: Position) -> None:
        state.progress = Progress(position, before.checkpoint)

    try:
        start = Checkpoint(before.position, _current_wealth(state) if "wealth" in records else None)
        on_position = move_to if keeps_position else None
        result = _play_from(state, state.keeper, start, run, records, theta, on_position)
        if result.wealth is not None:
            end = state.progress.position
            state.progress = Progress(end, Checkpoint(end, result.wealth[-1].copy()))
    except BaseException:
        state.progress = before
        raise
    return result
