"""Chooses how an arena's crowd is played: in NumPy if the play is short, else by the kernel."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from minority_game.engines import choice
from minority_game.engines.agreement import disagreement_error
from minority_game.engines.catalogue.declaration import Candidate
from minority_game.engines.crowd import SIGN_PAYOFF, Crowd, GameRecords, Rounds
from minority_game.market import draw

PlayRounds = Callable[[Rounds], None]


@functools.cache
def _kernel(is_wide: bool) -> Any:
    """Returns the kernel, compiled for an arena with 32-bit or with 16-bit sums.

    Numba would otherwise work out the arguments' types at each call, which takes over a round.
    """
    from numba import typeof

    from minority_game.engines.compiled.crowd import play

    crowd = Crowd([], 1, SIGN_PAYOFF, is_history=True, other_agents=0)
    if is_wide:
        crowd.widen()
    return play.compile((typeof(crowd.arrays), typeof(Rounds(np.zeros(0))), typeof(GameRecords())))


def _compiled_player(crowd: Crowd) -> PlayRounds:
    """Returns a function that plays rounds of this crowd by the kernel."""
    play, no_records = _kernel(crowd.is_wide), GameRecords()
    return lambda rounds: play(crowd.arrays, rounds, no_records)


def _play_trial(is_compiled: bool, is_wide: bool) -> np.ndarray:
    """Plays 60 rounds of a small fixed arena, and returns its attendance, wins and wealth."""
    markets = [draw(1, 20, 4, 3), draw(1, 9, 8, 2)]
    crowd = Crowd(markets, 8, SIGN_PAYOFF, is_history=True, other_agents=1)
    if is_wide:
        crowd.widen()
    rounds = Rounds(
        uniforms=np.linspace(0, 0.9, 60),
        attendance=np.zeros(60, int),
        other_bids=np.ones((60, 1), np.int8),
        information=np.zeros(60, int),
    )
    play_rounds = _compiled_player(crowd) if is_compiled else crowd.play_in_numpy
    play_rounds(rounds)
    crowd.flush()
    return np.concatenate([rounds.attendance, crowd.arrays.totals.wins, crowd.arrays.totals.wealth])


@functools.cache
def _require_agreement(is_wide: bool) -> None:
    """Raises InputError unless the kernel and NumPy agree on a small arena. It checks once."""
    if not np.array_equal(_play_trial(True, is_wide), _play_trial(False, is_wide)):
        raise disagreement_error("online", "an arena", "engines/crowd.py")


def choose_engine(crowd: Crowd, rounds: int, is_one_by_one: bool) -> PlayRounds:
    """Returns the quicker function for that many rounds, counting the time to load the kernel.

    `is_one_by_one` says that it will be called once for each round.
    """
    groups, scores = len(crowd.sizes), len(crowd.arrays.totals.scores)
    numpy_seconds_per_round = (1 + groups) * 2e-5 * (1 + is_one_by_one) + 1e-8 * scores
    candidates = [
        Candidate(
            "numpy", seconds=1e-4 + rounds * numpy_seconds_per_round, bytes=0, is_compiled=False
        ),
        Candidate("online", seconds=rounds * 2e-10 * scores, bytes=0),
    ]
    quickest = choice.affordable_candidates(candidates, 0, "this arena")[0]
    choice.note_loaded(quickest)
    if not quickest.is_compiled:
        crowd.flush()
        return crowd.play_in_numpy
    _require_agreement(crowd.is_wide)
    return _compiled_player(crowd)
