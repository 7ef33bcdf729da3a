"""Plays an arena's rounds, and measures them.

An arena is a minority game among groups that have strategies, toss coins, or are objects of the
user's. In each round they see the information mu and bid, and the attendance is the sum of the
bids. `state.crowd` holds the agents' arrays, in which the first `crowd.slots` places are for those
with strategies. `Rounds` holds the input and output arrays of some rounds, with a row for each.
An agent's wins count its rounds in the minority. Its wealth gains -bid x attendance in each round.
"""

import math
from typing import Any

import numpy as np

from minority_game.arenas.engine import PlayRounds, choose_engine
from minority_game.arenas.played import Played
from minority_game.arenas.state import ArenaState
from minority_game.engines.base import exact_dot
from minority_game.engines.crowd import NO_BIDS, Rounds, needs_32_bits
from minority_game.machine.progress import ProgressCallback, progress_bar
from minority_game.market import unpack_signs, words_for_bits

# A play goes in chunks, which keep its arrays small and let Ctrl-C through.
_ROUNDS_PER_CHUNK = 2**14
_WORK_PER_CHUNK = 2**26  # A round's work is 1 for each strategy's score, and 16 for each agent.


def _toss_coins(rng: np.random.Generator, agents: int, start: int, rounds: int) -> np.ndarray:
    """Returns random bids as [round, agent], for the rounds from number `start` on.

    `rng` must be new. It skips the earlier rounds, so a round's bids depend only on its number.
    Each bid is one random bit as +1 or -1, and each round takes a whole number of 64-bit words.
    """
    bits: Any = rng.bit_generator
    bits.advance(start * words_for_bits(agents))
    return unpack_signs(bits.random_raw((1, rounds, words_for_bits(agents))), agents)[0]


def _other_bids(state: ArenaState, rounds: int) -> np.ndarray:
    """Returns the coming bids of the agents without strategies, as [round, agent].

    The coin tossers' columns are filled. Those of the user's objects are 0 until these bid.
    """
    bids = np.zeros((rounds, len(state.crowd.arrays.totals.wins) - state.crowd.slots), np.int8)
    for name, columns in state.coin_columns.items():
        bids[:, columns] = _toss_coins(state.group_rng(name), state.sizes[name], state.time, rounds)
    return bids


def _show_last_round(state: ArenaState, history: np.ndarray) -> None:
    """Shows the last round to each user's object that has not seen it, and lets it learn.

    `history` has the winning side of each round. Showing sets the fields of the object's `view`.
    """
    time, _, last_mu, last_attendance, *_ = state.crowd.clock.item()
    for user_agent in state.user_agents:
        if user_agent.rounds_seen < time:
            user_agent.rounds_seen, view = time, user_agent.view
            view.information, view.attendance = last_mu, last_attendance
            view.history = history[:time]
            if user_agent.learns:
                user_agent.agent.learn(view)


def _play_with_user_agents(
    state: ArenaState, play_rounds: PlayRounds, rounds: Rounds, tick: ProgressCallback
) -> None:
    """Plays the rounds one by one, and calls the user's objects before and after each.

    `play_rounds` plays a `Rounds` on the crowd, and `tick` moves the progress bar.
    """
    history = state.history.view()
    history.flags.writeable = False
    _show_last_round(state, history)  # An earlier play may have been cut short before this.
    arrays = rounds[:-2]  # These are all fields but `first` and `limit`.
    given = rounds.given_information
    for t, bids in enumerate(rounds.other_bids):
        mu = int(given[t] if len(given) else state.crowd.clock["mu"])
        for user_agent in state.user_agents:
            user_agent.view.information = mu
            user_agent.write_bids(bids)
        with state.round_lock:
            play_rounds(Rounds(*arrays, t, 1))  # This sets first = t and limit = 1.
        _show_last_round(state, history)
        tick(1)


def _summed_accounts(state: ArenaState) -> np.ndarray:
    """Returns each group's summed wins in row 0, and its summed wealth in row 1."""
    return np.array(
        [
            [state.account(kind, name).sum(dtype=float) for name in state.sizes]
            for kind in ("wins", "wealth")
        ]
    )


def _make_room(state: ArenaState, rounds: int, outside: np.ndarray) -> None:
    """Widens the crowd's 16-bit sums and lengthens the history, if the coming play needs that.

    `outside` has the numbers that will be added to the attendance. The signal is what scores the
    strategies: the attendance or its sign. The history has the winning side of each round.
    """
    crowd, start = state.crowd, state.time
    largest_attendance = state.agents + int(np.abs(outside).max(initial=0))
    largest_signal = 1 if state.settings["payoff"] == "sign" else largest_attendance
    if needs_32_bits(max(crowd.sizes, default=0), largest_signal):
        crowd.widen()
    if state.user_agents and len(state.history) < start + rounds:
        # It at least doubles, so that many short plays copy it only a few times.
        state.history = np.pad(state.history[:start], (0, max(rounds, start)))


def play(
    state: ArenaState,
    rounds: int,
    given_information: np.ndarray,
    outside: np.ndarray,
    records_bids: bool,
) -> Played:
    """Plays that many rounds of an arena, and returns what happened in them.

    `given_information` has each round's mu, and `outside` what is added to its attendance. Either
    is empty if the user gave none. With `records_bids`, the result also has every agent's bids.
    A group's "success" and "gain" are the wins and the wealth that it added, per agent and round.
    """
    crowd, start, accounts_before = state.crowd, state.time, _summed_accounts(state)
    _make_room(state, rounds, outside)
    play_rounds = choose_engine(crowd, rounds, is_one_by_one=bool(state.user_agents))
    information_rng: Any = state.information_rng()
    # The first mu took one random number, and so did each earlier round.
    information_rng.bit_generator.advance(1 + start)
    attendance, information = np.empty(rounds, np.int64), np.empty(rounds, np.int64)
    recorded_sizes = state.sizes if records_bids else {}
    bids = {name: np.empty((rounds, size), np.int64) for name, size in recorded_sizes.items()}
    work_per_round = len(crowd.arrays.totals.scores) + 16 * state.agents
    chunk_size = max(1, min(_ROUNDS_PER_CHUNK, _WORK_PER_CHUNK // work_per_round))
    with progress_bar(rounds, label="arena", unit="round") as tick:
        for first in range(0, rounds, chunk_size):
            count = min(chunk_size, rounds - first)
            part = slice(first, first + count)
            chunk = Rounds(
                uniforms=information_rng.random(count),
                attendance=attendance[part],
                given_information=given_information[part],
                outside=outside[part],
                other_bids=_other_bids(state, count),
                information=information[part],
                winners=state.history[start + first :],
                bids=np.empty((count, crowd.slots), np.int8) if records_bids else NO_BIDS,
            )
            if state.user_agents:
                _play_with_user_agents(state, play_rounds, chunk, tick)
            else:
                with state.round_lock:
                    play_rounds(chunk)
                tick(count)
            if records_bids:
                bids_by_slot = np.hstack([chunk.bids, chunk.other_bids])
                for name, group_bids in bids.items():
                    group_bids[part] = bids_by_slot[:, state.slots[name]]
    means = (_summed_accounts(state) - accounts_before) / rounds / list(state.sizes.values())
    success, gain = (dict(zip(state.sizes, row, strict=True)) for row in means)
    # This is the variance times rounds^2, which is a whole number and so has no rounding error.
    scaled_variance = rounds * exact_dot(attendance, attendance) - int(attendance.sum()) ** 2
    return Played(
        attendance=attendance,
        information=information,
        sigma=math.sqrt(scaled_variance / rounds**2 / state.agents),
        bids=bids or None,
        start=start,
        columns={"agents": dict(state.sizes), "success": success, "gain": gain},
    )
