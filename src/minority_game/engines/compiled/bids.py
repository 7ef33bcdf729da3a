"""The batch game through its p bids: N p work per step at most, and N p / 4 bytes.

Always N q_i = anchor_i - 2 xi_i . moved. A sweep takes the leading bits of `moved` into every
anchor and leaves the small rest where it is, which then can decide only agents very near zero.
"""

from typing import NamedTuple

import numpy as np

from minority_game.engines.base import Tape, exact_dot
from minority_game.engines.compiled import columns, trits
from minority_game.engines.compiled.stepper import Ledger, Stepper, Team, book_flip, play, share
from minority_game.engines.compiled.watchlist import (
    Watchlist,
    after_sweep,
    agents_in_reach,
    new_watchlist,
)
from minority_game.engines.costs import has_columns
from minority_game.machine.jit import lean_kernel, template
from minority_game.machine.vectors import load, lowest_bit, nonzero_lanes, prefetch
from minority_game.market import Market

_TASK = np.dtype(
    [
        ("visits", np.int64),  # how many agents of the watchlist; -1 is a sweep
        ("digits", np.int64),  # of `moved`
        ("total", np.int64),
        ("lead_total", np.int64),
        ("lead_times", np.int64),  # the lead counts times * 2^shift
        ("lead_shift", np.int64),
        ("slack", np.int64),  # no agent is farther than this from its anchor
    ]
)
# Below this many bytes of strategies, waking another thread costs more than it saves.
_BYTES_WORTH_SHARING = 500_000
# Beyond this many bytes of columns, a visit to one agent's row misses the cache.
_BYTES_IN_CACHE = 2**20
_BLOCK = 256  # agents swept at once
_BATCH = 4096  # agents swept before their suspects are visited, so that the rows have arrived
_AGENTS_AHEAD = 16
_ALL = np.uint64(2**64 - 1)


class Scratch(NamedTuple):
    """Indexed by the thread first."""

    products: np.ndarray
    doubtful: np.ndarray
    suspects: np.ndarray
    tally: np.ndarray
    change: np.ndarray  # half the change of the bids


class State(NamedTuple):
    xi: np.ndarray
    places: np.ndarray  # where each mu is stored
    used: np.ndarray  # empty unless the sweep goes by columns
    columns: np.ndarray
    lookups: np.ndarray
    longest_xi: float
    ledger: Ledger
    watch: Watchlist
    anchor: np.ndarray  # [parity, agent]
    moved: np.ndarray  # [parity, mu]: the summed bids that the anchors lack
    bids: np.ndarray  # [parity, mu]
    summed: np.ndarray  # the bids of all steps counted
    weights: np.ndarray
    lead: np.ndarray
    lead_byte: np.ndarray  # the same, for the sweep along the rows
    task: np.ndarray  # what `begin` tells `work`
    scratch: Scratch
    record: np.ndarray = np.zeros((0, 0), np.int64)  # of the bids, from step `first` on
    first: int = 0


@template
def _split_off_lead(state: State, moved: np.ndarray) -> None:
    task, largest, shift, rest, total = state.task[0], 0, 0, 0, 0
    for mu in range(len(moved)):
        largest = max(largest, abs(moved[mu]))
    by_columns = len(state.used) > 0
    while largest >> shift >= (2**16 if by_columns else 127):
        shift += 1
    times = (largest >> shift) // columns.largest_weight(state.lookups) + 1 if by_columns else 1
    unit = times << shift
    for mu in range(len(moved)):
        state.lead[mu] = state.lead_byte[mu] = lead = int(np.rint(moved[mu] * (1 / unit)))
        moved[mu] -= lead * unit
        total += lead
        rest += abs(moved[mu])
    columns.fill_lookups(state.used, state.lead, state.lookups)
    task["lead_total"] = 0 if by_columns else total  # rows store their entries plus one
    task["lead_times"], task["lead_shift"], task["slack"] = times, shift, 2 * rest


@template
def begin(state: State, t: int) -> bool:
    moved, task = state.moved[t & 1], state.task[0]
    square = 0.0
    for mu in range(len(moved)):
        square += float(moved[mu]) ** 2
    radius = 2.001 * state.longest_xi * np.sqrt(square)  # the 0.001 covers rounding
    task["visits"] = agents_in_reach(state.watch, t & 1, radius)
    if task["visits"] < 0:
        _split_off_lead(state, moved)
    task["digits"], task["total"] = trits.make_weights(moved, state.weights)
    visits = len(state.xi) if task["visits"] < 0 else task["visits"]
    return visits * state.xi.shape[1] > _BYTES_WORTH_SHARING


@template
def _list_suspects(state: State, t: int, part: int, first: int, last: int, count: int) -> int:
    """Sweeps these agents. Adds those who may have flipped to the `count` listed so far."""
    task, scratch = state.task[0], state.scratch
    products, doubtful = scratch.products[part], scratch.doubtful[part]
    anchor, down = state.anchor[t & 1, first:last], state.ledger.down[t & 1, first:last]
    shift, slack, suspects = task["lead_shift"] + 1, task["slack"], scratch.suspects[part]
    if len(state.used):
        times, anchors = task["lead_times"], state.anchor[t & 1]
        columns.dot_tiles(state.columns, (first, last), state.lookups, times, products, anchors)
    else:
        trits.dot_range(state.xi, first, last, state.lead_byte, products)
    total = task["lead_total"]
    for k in range(len(anchor)):
        anchor[k] = q = anchor[k] - ((products[k] - total) << shift)
        doubtful[k] = (q ^ -np.int64(down[k])) < slack  # the distance from a flip
    for k in range(0, len(anchor), 64):
        bits = nonzero_lanes(load(doubtful, k, 64)) & _ALL >> np.uint64(
            max(0, k + 64 - len(anchor))
        )
        while bits:
            suspects[np.uint64(count)] = i = first + k + lowest_bit(bits)
            prefetch(state.xi, i * state.xi.shape[1])
            count += 1
            bits &= bits - np.uint64(1)
    return count


@template
def _visit(state: State, t: int, agents: np.ndarray, flipped: np.ndarray) -> int:
    """Lists those of these agents who have flipped. The two lists may be one array."""
    anchor, down = state.anchor[t & 1], state.ledger.down[t & 1]
    digits, total, last, flips = state.task[0]["digits"], state.task[0]["total"], len(agents) - 1, 0
    for k in range(0, len(agents), 4):
        four = (
            *(np.int64(agents[k]), np.int64(agents[min(k + 1, last)])),
            *(np.int64(agents[min(k + 2, last)]), np.int64(agents[min(k + 3, last)])),
        )
        for ahead in range(k + _AGENTS_AHEAD, min(k + _AGENTS_AHEAD + 4, len(agents))):
            soon = np.int64(agents[np.uint64(ahead)])
            prefetch(state.xi, soon * state.xi.shape[1])
            prefetch(anchor, soon)
            prefetch(down, soon)
        products = trits.dot_four(state.xi, four, state.weights, digits, total)
        for member in range(4):
            i = np.uint64(four[member])  # Numba indexes faster without negative indices
            flipped[np.uint64(flips)] = i
            prefetch(state.ledger.credit[t & 1], i)
            flips += ((anchor[i] < 2 * products[member]) != down[i]) & (k + member <= last)
    return flips


@template
def work(state: State, t: int, part: int, parts: int) -> None:
    """Finds one thread's share of the flips, and adds up what they do to the bids."""
    visits, scratch, tallied = state.task[0]["visits"], state.scratch, 0
    suspects, tally = scratch.suspects[part], scratch.tally[part]
    count = len(state.xi) if visits < 0 else visits
    start, stop = share(-(-count // columns.TILE), part, parts)
    start, stop = start * columns.TILE, min(stop * columns.TILE, count)
    for first in range(start, stop, _BATCH):
        last = min(first + _BATCH, stop)
        if visits < 0:
            listed = 0
            for block in range(first, last, _BLOCK):
                listed = _list_suspects(state, t, part, block, min(block + _BLOCK, last), listed)
            agents = suspects[:listed]
        else:
            agents = state.watch.order[t & 1, first:last]
        flips = _visit(state, t, agents, suspects)
        for k in range(flips):
            i = np.int64(suspects[k])
            trits.tally_row(state.xi, i, book_flip(state.ledger, t, i), tally)
        tallied += flips
        if tallied + _BATCH > trits.ROWS_PER_TALLY or last == stop:
            trits.empty_tally(tally, tallied, scratch.change[part])
            tallied = 0


@template
def finish(state: State, t: int, sums: np.ndarray) -> None:
    bids, task = state.bids[t & 1], state.task[0]
    for part in range(len(state.scratch.change)):
        change = state.scratch.change[part]
        for mu in range(len(bids)):
            bids[mu] += 2 * change[mu]
            change[mu] = 0
    if task["visits"] < 0:
        after_sweep(state.watch, t & 1, state.anchor[t & 1], task["slack"])
    even, odd, summed = state.moved[0], state.moved[1], state.summed
    total = square = 0
    for mu in range(len(bids)):
        even[mu] += bids[mu]
        odd[mu] += bids[mu]
        summed[mu] += bids[mu]
        total += bids[mu]
        square += bids[mu] * bids[mu]
    sums[0], sums[1] = total, square
    if len(state.record):
        row, places = state.record[t - state.first], state.places
        for mu in range(len(row)):
            row[mu] = bids[np.uint64(places[mu])]


@lean_kernel
def run(state: State, sums: np.ndarray, start: int, stages: int, part: int, parts: int) -> bool:
    return play(begin, work, finish, state, sums, (start, stages, part, parts))


class BidsEngine(Stepper):
    run = run

    def __init__(self, market: Market, threads: int = 1) -> None:
        self.market_size = market.agents, market.p
        self.team = Team(threads)
        self._market = trits.pack_market(market)
        self._longest_xi = float(self._market.squares.max()) ** 0.5
        by_columns = has_columns(market.agents, market.p)
        self._used, self._columns = columns.transposed(self._market.xi, market.p, by_columns)
        self.shared_bytes = sum(array.nbytes for array in (*self._market, self._columns))

    def initial_state(self, start: np.ndarray, ledger: Ledger) -> State:
        entries, threads = len(self._market.omega), self.team.size
        anchor = np.empty((2, len(start)), np.int64)
        anchor[:] = start
        is_large = self._columns.nbytes > _BYTES_IN_CACHE
        return State(
            xi=self._market.xi,
            places=trits.stored_places(self.market_size[1]),
            used=self._used,
            columns=self._columns,
            lookups=np.zeros((2 * len(self._used), 2 if is_large else 1, 16), np.uint8),
            longest_xi=self._longest_xi,
            ledger=ledger,
            watch=new_watchlist(len(start), 5 if is_large else 2),
            anchor=anchor,
            moved=np.zeros((2, entries), np.int64),
            bids=np.tile(self._market.bids(ledger.down[0]), (2, 1)),
            summed=np.zeros(entries, np.int64),
            weights=np.empty((trits.DIGITS, entries), np.int16),
            lead=np.empty(entries, np.int16),
            lead_byte=np.empty(entries, np.int8),
            task=np.zeros(1, _TASK),
            scratch=Scratch(
                products=np.empty((threads, _BLOCK + 8), np.int64),
                doubtful=np.empty((threads, _BLOCK), np.uint8),
                suspects=np.empty((threads, _BATCH + 16), np.int32),
                tally=np.zeros((threads, entries), np.int16),
                change=np.zeros((threads, entries), np.int64),
            ),
        )

    def count_anew(self) -> None:
        super().count_anew()
        self.state.summed[:] = 0

    def nudge(self, field: np.ndarray) -> None:
        self.state.anchor[:] += field
        self.state.watch.plan["sorted"] = 0

    def attendance(self) -> np.ndarray:
        return self.state.bids[(self.time - 1) % 2, self.state.places]

    def record(self, tape: Tape) -> np.ndarray:
        if not tape.wants_only_bids:
            return super().record(tape)
        own, self.state = self.state, self.state._replace(record=tape.bids, first=self.time)
        try:
            return self.advance(tape.steps)
        finally:
            self.state = own

    def summed_bids_squared(self) -> int:
        return exact_dot(self.state.summed, self.state.summed)

    def valuations(self) -> np.ndarray:
        return self.state.anchor[0] - 2 * trits.dot_all(self.state.xi, self.state.moved[0])
