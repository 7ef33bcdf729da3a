"""Chooses between the two forms of an arena's crowd: NumPy for a short play, else the kernel."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from minority_game.engines import choice
from minority_game.engines.agreement import disagreement
from minority_game.engines.costs import Method
from minority_game.engines.crowd import EVERY_SIGN, Crowd, Rounds, Steps
from minority_game.market import draw

Advance = Callable[[Rounds], None]


@functools.cache
def _kernel(is_wide: bool) -> Any:
    """For an arena's types. Finding those at each call would take longer than a round."""
    from numba import typeof

    from minority_game.engines.compiled.crowd import play

    crowd = Crowd([], 1, EVERY_SIGN, is_history=True, guests=0)
    if is_wide:
        crowd.widen()
    return play.compile((typeof(crowd.state), typeof(Rounds(np.zeros(0))), typeof(Steps())))


def _compiled(crowd: Crowd) -> Advance:
    play, none = _kernel(crowd.state.lifts.itemsize > 2), Steps()
    return lambda rounds: play(crowd.state, rounds, none)


@functools.cache
def _require_agreement(is_wide: bool) -> None:
    courses = []
    for is_compiled in (True, False):
        markets = [draw(1, 20, 4, 3), draw(1, 9, 8, 2)]
        crowd = Crowd(markets, 8, EVERY_SIGN, is_history=True, guests=1)
        if is_wide:
            crowd.widen()
        attendance, information = np.zeros((2, 60), int)
        guests, chances = np.ones((60, 1), np.int8), np.linspace(0, 0.9, 60)
        rounds = Rounds(chances, attendance, guests=guests, information=information)
        (_compiled(crowd) if is_compiled else crowd.play_in_numpy)(rounds)
        crowd.settle()
        courses.append(np.concatenate([attendance, crowd.state.far.wins, crowd.state.far.wealth]))
    if not np.array_equal(courses[0], courses[1]):
        raise disagreement("online", "an arena", "engines/crowd.py")


def advance_of(crowd: Crowd, rounds: int, is_one_by_one: bool) -> Advance:
    groups, rows = len(crowd.sizes), len(crowd.state.far.scores)
    each = (1 + groups) * 2e-5 * (1 + is_one_by_one) + 1e-8 * rows
    forms = Method("numpy", 1e-4 + rounds * each, 0), Method("online", rounds * 2e-10 * rows, 0)
    choice.note_loaded(method := choice.affordable(list(forms), 0, "this arena")[0])
    if not method.is_compiled:
        crowd.settle()
        return crowd.play_in_numpy
    _require_agreement(crowd.state.lifts.itemsize > 2)
    return _compiled(crowd)
