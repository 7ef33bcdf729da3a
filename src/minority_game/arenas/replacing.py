"""Puts new agents in the places of some of an arena's agents.

An arena is a minority game among named groups. An agent has S strategies (its tables) with a score
each. A strategy is a bid of +1 or -1 for each of 2^M values of the information, for a memory M.
"""

import math
from typing import Any

import numpy as np

from minority_game.arenas import arrays
from minority_game.arenas.state import ArenaState
from minority_game.engines.crowd import assign_at_once
from minority_game.errors import InputError
from minority_game.machine import ram

_MAX_SCORE = 2**53
_BYTES_PER_BID = 12  # A new bid is drawn or checked in 8 bytes, beside a few arrays of 1 byte.


def _new_scores(scores: Any, shape: tuple[int, int]) -> np.ndarray:
    """Returns the user's scores, checked and in the shape (agents, S), or else zeros."""
    if scores is None:
        return np.zeros(shape, int)
    checked = arrays.whole_numbers("scores", scores, -_MAX_SCORE, _MAX_SCORE)
    return arrays.broadcast_to_agents("scores", checked, shape)


def _new_tables(tables: Any, shape: tuple[int, int, int], rng: np.random.Generator) -> np.ndarray:
    """Returns the user's strategies, checked and in the shape (agents, S, 2^M), or random ones."""
    if (needed := _BYTES_PER_BID * math.prod(shape)) > ram.TOO_SMALL_TO_CHECK:
        ram.require(needed, f"replacing {shape[0]} agents at once")
    if tables is None:
        return 2 * (rng.random(shape) < 0.5).astype(np.int8) - 1
    checked = arrays.whole_numbers("tables", tables, low=-1, high=1)
    signs = arrays.broadcast_to_agents("tables", checked, shape)
    if not signs.all():
        raise InputError("tables holds 0: it must hold +1 and -1")
    return signs


def replace_agents(state: ArenaState, name: str, agents: Any, tables: Any, scores: Any) -> None:
    """Gives some agents of a group new tables and scores, and sets their wins and wealth to 0.

    `name` is the group's, and `agents` holds indices within it, or a mask. `tables` and `scores`
    may be None, for random strategies and zeros. These are the user's arguments. After an error in
    them or Ctrl-C, either everything has changed or nothing.
    """
    indices = arrays.agent_indices(agents, state.sizes[name])
    state.crowd.flush()
    assignments = state.account_assignments(name, indices, wins=0, wealth=0)
    if name in state.crowd_index:
        memory, strategies = state.shapes[name]
        rng = state.replacement_rng()
        new_scores = _new_scores(scores, (len(indices), strategies))
        new_tables = _new_tables(tables, (len(indices), strategies, 2**memory), rng)
        assignments += state.strategy_assignments(name, indices, new_tables, new_scores)
        assignments.append((vars(state), "replacement_state", rng.bit_generator.state))
    elif tables is not None or scores is not None:
        raise InputError("it has no strategies, and so takes no tables or scores")
    assign_at_once(assignments)
