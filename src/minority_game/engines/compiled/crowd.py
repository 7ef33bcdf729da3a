"""The on-line kernel: any groups and any S, in lanes of 16 agents with no branch among them.

`engines/crowd.py` has its arrays. The near scores are cut off at `far` below an agent's best, and
renewed before the signals since sum to half of that. No strategy that was cut off can catch up
in that time, so every choice is the true one.
"""

from typing import Any

import numpy as np

from minority_game.engines.crowd import LANES, Rounds, State, Steps
from minority_game.machine.jit import helper, lean_kernel, template
from minority_game.machine.vectors import convert, if_above, load, ones_at, store, total

_LARGEST_WEALTH = 2**31 - 1


@lean_kernel
def _renew(groups: np.ndarray, near: Any, far: Any, clock: np.ndarray) -> None:
    reach = 1 << (8 * near.scores.itemsize - 2)
    for part, more in ((far.counts[0], near.counts[0]), (far.counts[1], near.counts[1])):
        for i in range(len(more)):
            part[i], more[i] = part[i] + more[i], 0
    for i in range(len(near.wins)):
        far.wins[i], near.wins[i] = far.wins[i] + near.wins[i], 0
        far.wealth[i], near.wealth[i] = far.wealth[i] + near.wealth[i], 0
    for i in range(len(near.scores)):
        far.scores[i], near.scores[i] = far.scores[i] + near.scores[i], 0
    for group in groups:
        width, end = group["width"], group["row"] + group["rows"] * group["width"]
        whole, small = (
            far.scores[group["row"] + width : end],
            near.scores[group["row"] + width : end],
        )
        if group["rows"] == 2:  # the same, in a loop that vectorises
            for i in range(len(whole)):
                small[i] = max(-reach, min(reach, whole[i]))
                whole[i] -= small[i]
            continue
        for i in range(width):
            best = 0
            for k in range(i, len(whole), width):
                best = max(best, whole[np.uint64(k)])
            for k in range(i, len(whole), width):
                lead = max(whole[np.uint64(k)] - best, -reach) + min(best, reach)
                small[np.uint64(k)] = lead
                whole[np.uint64(k)] -= lead
    clock[0]["drift_left"], clock[0]["wealth_left"] = reach // 2 - 1, _LARGEST_WEALTH


@helper
def _entry(group: Any, mu: int) -> int:
    own = mu if mu < group["p"] else mu & (group["p"] - 1)
    return int(group["entry"] + own * group["rows"] * group["width"])


@helper
def _choose(
    group: Any, entries: np.ndarray, mu: int, scores: np.ndarray, chosen: np.ndarray, lifts: Any
) -> int:
    """On a tie the lowest index wins. Returns the sum of the lifts."""
    width, at, row, place = group["width"], _entry(group, mu), group["row"], group["place"]
    lifted = nought = load(scores, row, LANES) * 0
    if group["rows"] == 2:
        for i in range(width, 2 * width, LANES):
            lead, own = load(scores, row + i, LANES), load(entries, at + i, LANES)
            lift = if_above(lead, nought, convert(own, scores.dtype), nought)
            store(chosen, place + i - width, if_above(lead, nought, nought + 1, nought))
            store(lifts, place + i - width, lift)
            lifted += lift
        return total(lifted)
    end = group["rows"] * width
    for i in range(0, width, LANES):
        best = lift = choice = number = nought
        k = i + width
        while k < end:
            lead, own = load(scores, row + k, LANES), load(entries, at + k, LANES)
            number += 1
            lift = if_above(lead, best, convert(own, scores.dtype), lift)
            choice = if_above(lead, best, number, choice)
            best = if_above(lead, best, lead, best)
            k += width
        store(chosen, place + i, choice)
        store(lifts, place + i, lift)
        lifted += lift
    return total(lifted)


@helper
def _choose_of_two(group: Any, entries: np.ndarray, mu: int, scores: Any, counts: Any) -> int:
    """`_choose` and `_count` in one pass, for a game that needs no more than the sum."""
    at, lifted = _entry(group, mu), load(scores, 0, LANES) * 0
    nought = lifted
    for i in range(group["width"], 2 * group["width"], LANES):
        lead, own = load(scores, i, LANES), convert(load(entries, at + i, LANES), scores.dtype)
        store(counts, i, load(counts, i, LANES) + if_above(lead, nought, nought + 1, nought))
        lifted += if_above(lead, nought, own, nought)
    return total(lifted)


@helper
def _score(group: Any, entries: np.ndarray, mu: int, scores: Any, signal: int, first: int) -> None:
    at, row = _entry(group, mu), group["row"]
    for k in range(first * group["width"], group["rows"] * group["width"], LANES):
        own = convert(load(entries, at + k, LANES), scores.dtype)
        store(scores, row + k, load(scores, row + k, LANES) - own * signal)


@helper
def _count(group: Any, chosen: np.ndarray, counts: np.ndarray) -> None:
    """For a game, whose one group begins at 0."""
    width = group["width"]
    for number in range(1, group["rows"]):
        for i in range(0, width, LANES):
            at = number * width + i
            store(counts, at, load(counts, at, LANES) + ones_at(load(chosen, i, LANES), number))


@helper
def _pay(group: Any, state: State, mu: int, a: int, with_wins: bool) -> None:
    """Leaves the bids in place of the lifts, if it counts the wins."""
    at, lifts, wins, wealth = _entry(group, mu), state.lifts, state.near.wins, state.near.wealth
    entries, place, minority = state.entries, group["place"], 1 if a < 0 else -1 if a else 2
    for i in range(place, place + group["width"], LANES):
        bid = convert(load(entries, at + i - place, LANES), lifts.dtype) + load(lifts, i, LANES)
        store(wealth, i, load(wealth, i, LANES) - convert(bid, np.int32) * a)
        if with_wins:
            store(wins, i, load(wins, i, LANES) + ones_at(bid, minority))
            store(lifts, i, bid)


@template
def _write_leads(state: State, out: np.ndarray) -> None:
    """By how much the first strategy leads its best rival."""
    width = state.groups[0]["width"]
    for number in range(1, state.groups[0]["rows"]):
        near, far = state.near.scores[number * width :], state.far.scores[number * width :]
        for i in range(len(out)):
            out[i] = -far[i] - near[i] if number == 1 else min(out[i], -far[i] - near[i])


@lean_kernel
def play(state: State, rounds: Rounds, steps: Steps) -> None:
    """Plays a round for each chance, within the range asked for. A game plays whole steps."""
    groups, entries, near, far = state.groups, state.entries, state.near, state.far
    clock, p, middle = state.clock[0], len(state.base), len(state.signals) // 2
    is_game, mu, turn, step = len(steps.sums) > 0, clock["mu"], 0, 0
    parity, places = clock["time"] // p & 1, len(state.lifts)
    if clock["drift_left"] < 0:
        _renew(groups, near, far, state.clock)
    end = min(len(rounds.chances), rounds.first + rounds.most)
    for t in range(rounds.first, end):
        mu = rounds.asked[t] if len(rounds.asked) else mu
        chosen = state.chosen[np.int64(turn > 0)]
        a = state.base[mu] + (rounds.outside[t] if len(rounds.outside) else 0)
        is_bare = turn > 0 and groups[0]["rows"] == 2 and not len(steps.wealth)
        if is_bare:
            a += _choose_of_two(groups[0], entries, mu, near.scores, near.counts[parity])
        for k in range(0 if is_bare else len(groups)):
            a += _choose(groups[k], entries, mu, near.scores, chosen, state.lifts)
        for i in range(rounds.guests.shape[1]):
            a += rounds.guests[t, i]
        if turn == 0 and len(steps.leads):
            _write_leads(state, steps.leads[step])

        signal = state.signals[min(max(a + middle, 0), 2 * middle)] if middle else a
        drift = max(1, abs(signal))
        if clock["drift_left"] < drift or clock["wealth_left"] < abs(a):
            _renew(groups, near, far, state.clock)
        clock["drift_left"] -= drift
        clock["wealth_left"] -= abs(a)
        for k in range(len(groups)):
            _score(groups[k], entries, mu, near.scores, signal, np.int64(is_game))
        has_won = a < 0 if a else rounds.chances[t] < 0.5
        if len(rounds.attendance):
            rounds.attendance[t] = a

        if is_game:
            if not is_bare:
                _count(groups[0], chosen, near.counts[parity])
            if len(steps.wealth):
                _pay(groups[0], state, mu, a, False)
            steps.sums[step, 0] += a
            steps.sums[step, 1] += a * a
            steps.by_mu[mu, 0] += a
            steps.by_mu[mu, 1] += 1
            turn += 1
            if turn == p:
                for i in range(steps.spins.shape[1] if len(steps.spins) else 0):
                    steps.spins[step, i] = state.chosen[0, i]
                for i in range(steps.wealth.shape[1] if len(steps.wealth) else 0):
                    steps.wealth[step, i] = far.wealth[i] + near.wealth[i]
                turn, step, parity = 0, step + 1, parity ^ 1
        else:
            for k in range(len(groups)):
                _pay(groups[k], state, mu, a, True)
            wins, wealth = far.wins[places:], far.wealth[places:]
            for i in range(rounds.guests.shape[1]):
                wins[i] += rounds.guests[t, i] * a < 0
                wealth[i] -= rounds.guests[t, i] * a
            for i in range(places if len(rounds.bids) else 0):
                rounds.bids[t, i] = state.lifts[i]
            rounds.information[t] = clock["last_mu"] = mu
            clock["last_attendance"] = a
            if len(rounds.winners):
                rounds.winners[t] = 2 * has_won - 1
        mu = (2 * mu + has_won) & (p - 1) if state.is_history else int(rounds.chances[t] * p)
    clock["mu"] = mu
    clock["time"] += end - rounds.first
