"""The batch game through its p bids: N p work per step at most, and N p / 4 bytes."""

from typing import Any, NamedTuple

import numpy as np

from minority_game.games.fast import trits
from minority_game.games.fast.stepper import Ledger, Stepper, Team, book_flip, share
from minority_game.games.fast.watchlist import (
    Watchlist,
    after_sweep,
    agents_in_reach,
    new_watchlist,
)
from minority_game.games.market import Market
from minority_game.jit import helper, lean_kernel

_TASK = np.dtype([(name, np.int64) for name in ("visits", "digits", "total")])
# Below this many bytes of strategies, waking another thread costs more than it saves.
_BYTES_WORTH_SHARING = 500_000


class State(NamedTuple):
    xi: np.ndarray
    longest_xi: float
    ledger: Ledger
    watch: Watchlist
    anchor: np.ndarray  # [parity, agent]: N q at the last full sweep
    moved: np.ndarray  # [parity, mu]: the bids summed since that sweep
    bids: np.ndarray  # [parity, mu]
    weights: np.ndarray
    task: np.ndarray  # what `begin` tells `work`; visits = -1 is a full sweep
    tally: np.ndarray  # [thread, mu]
    change: np.ndarray  # [thread, mu]: half the change of the bids


@lean_kernel
def begin(state: State, t: int) -> bool:
    moved, task = state.moved[t & 1], state.task[0]
    square = 0.0
    for mu in range(len(moved)):
        square += float(moved[mu]) ** 2
    radius = 2.001 * state.longest_xi * np.sqrt(square)  # the 0.001 covers rounding
    task["visits"] = agents_in_reach(state.watch, t & 1, radius)
    task["digits"], task["total"] = trits.make_weights(moved, state.weights)
    return task["visits"] < 0 or task["visits"] * state.xi.shape[1] > _BYTES_WORTH_SHARING


@helper
def _unsigned(four: Any) -> Any:
    """Numba indexes faster when it need not allow for negative indices."""
    return np.uint64(four[0]), np.uint64(four[1]), np.uint64(four[2]), np.uint64(four[3])


@helper
def _visit(state: State, t: int, part: int, first: int, last: int, everyone: bool) -> None:
    """Finds the spins of the agents in this range, and adds up what their flips do to the bids."""
    order, anchor = state.watch.order[t & 1], state.anchor[t & 1]
    down, tally = state.ledger.down[t & 1], state.tally[part]
    digits, total = state.task[0]["digits"], state.task[0]["total"]
    flips = 0
    for k in range(first, last, 4):
        agents: Any = (k, min(k + 1, last - 1), min(k + 2, last - 1), min(k + 3, last - 1))
        if not everyone:
            i, j, m, n = _unsigned(agents)
            agents = np.int64(order[i]), np.int64(order[j]), np.int64(order[m]), np.int64(order[n])
        a, b, c, d = trits.dot_four(state.xi, agents, state.weights, digits, total)
        i, j, m, n = _unsigned(agents)
        q = (anchor[i] - 2 * a, anchor[j] - 2 * b, anchor[m] - 2 * c, anchor[n] - 2 * d)
        if everyone:
            anchor[i], anchor[j], anchor[m], anchor[n] = q
        differs = (q[0] < 0) ^ down[i] | (q[1] < 0) ^ down[j]
        if differs | (q[2] < 0) ^ down[m] | (q[3] < 0) ^ down[n]:
            for member in range(4):
                agent = agents[member]
                if (q[member] < 0) != down[agent]:
                    trits.tally_row(state.xi, agent, book_flip(state.ledger, t, agent), tally)
                    flips += 1
    trits.empty_tally(tally, flips, state.change[part])


@lean_kernel
def work(state: State, t: int, part: int, parts: int) -> None:
    visits = state.task[0]["visits"]
    start, stop = share(len(state.xi) if visits < 0 else visits, part, parts)
    for first in range(start, stop, trits.ROWS_PER_TALLY):
        last = min(first + trits.ROWS_PER_TALLY, stop)
        if visits < 0:
            _visit(state, t, part, first, last, True)
        else:
            _visit(state, t, part, first, last, False)


@lean_kernel
def finish(state: State, t: int, sums: np.ndarray) -> None:
    bids, own, other = state.bids[t & 1], state.moved[t & 1], state.moved[1 - (t & 1)]
    for part in range(len(state.change)):
        change = state.change[part]
        for mu in range(len(bids)):
            bids[mu] += 2 * change[mu]
            change[mu] = 0
    swept = state.task[0]["visits"] < 0
    if swept:
        after_sweep(state.watch, t & 1, state.anchor[t & 1])
    total = square = 0
    for mu in range(len(bids)):
        own[mu] = bids[mu] + (0 if swept else own[mu])
        other[mu] += bids[mu]
        total += bids[mu]
        square += bids[mu] * bids[mu]
    sums[0], sums[1] = total, square


@lean_kernel
def run(state: State, start: int, sums: np.ndarray) -> None:
    for step in range(len(sums)):
        begin(state, start + step)
        work(state, start + step, np.int64(0), np.int64(1))
        finish(state, start + step, sums[step])


class BidsEngine(Stepper):
    begin, work, finish, run = begin, work, finish, run

    def __init__(self, market: Market, threads: int = 1) -> None:
        self.market_size = market.agents, market.p
        self.team = Team(threads)
        self._longest_xi = float(np.sqrt(market.xi_squares().max()))
        self._xi, self._omega = trits.pack_market(market)

    def initial_state(self, start: np.ndarray, ledger: Ledger) -> State:
        entries = len(self._omega)
        return State(
            xi=self._xi,
            longest_xi=self._longest_xi,
            ledger=ledger,
            watch=new_watchlist(len(start)),
            anchor=np.tile(start, (2, 1)),
            moved=np.zeros((2, entries), np.int64),
            bids=np.tile(self._omega + trits.signed_sum(self._xi, start < 0), (2, 1)),
            weights=np.empty((trits.DIGITS, entries), np.int16),
            task=np.zeros(1, _TASK),
            tally=np.zeros((self.team.size, entries), np.int16),
            change=np.zeros((self.team.size, entries), np.int64),
        )

    def valuations(self) -> np.ndarray:
        return self.state.anchor[0] - 2 * trits.dot_all(self._xi, self.state.moved[0])
