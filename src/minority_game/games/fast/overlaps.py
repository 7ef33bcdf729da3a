"""The batch game through its N x N overlaps: a flip costs N, whatever p is."""

from typing import NamedTuple

import numpy as np

from minority_game.games.fast import gram, trits
from minority_game.games.fast.stepper import Ledger, Stepper, Team, book_flip, share
from minority_game.games.fast.vectors import convert, load, store
from minority_game.games.market import Market
from minority_game.jit import helper, lean_kernel

_ROWS_PER_PASS = 8
_LANES = 32
_INT16_MAX = 2**15 - 1
# Below this many overlaps, waking another thread costs more than it saves.
_ENTRIES_WORTH_SHARING = 2_000_000


class Couplings(NamedTuple):
    overlaps: gram.Overlaps
    diagonal: np.ndarray
    rows_per_tally: int  # so many rows cannot overflow a 16-bit sum
    bias: np.ndarray  # xi_i . omega
    row_sums: np.ndarray  # sum_mu xi_i^mu
    omega_sum: int
    omega_square: int


class State(NamedTuple):
    couplings: Couplings
    ledger: Ledger
    q: np.ndarray
    field: np.ndarray  # [parity, agent]: xi_i . a
    changed: np.ndarray
    flipped: np.ndarray  # this step's flips; the last item is their number
    tally: np.ndarray


@lean_kernel
def begin(state: State, t: int) -> bool:
    q, down, flipped = state.q, state.ledger.down[t & 1], state.flipped
    field, overlaps, changed = state.field[t & 1], state.couplings.overlaps, state.changed
    for i in range(len(q)):
        changed[i] = (q[i] < 0) != down[i]
    count = 0
    for i in range(len(q)):
        flipped[np.uint64(count)] = i
        count += changed[i]
    flipped[-1] = count
    for k in range(count):
        i = flipped[k]
        change = -2 if book_flip(state.ledger, t, i) else 2
        field[i] += change * state.couplings.diagonal[i]
        for entry in range(overlaps.starts[i], overlaps.starts[i + 1]):
            field[overlaps.outliers[entry, 0]] += change * overlaps.outliers[entry, 1]
    return count * len(q) > _ENTRIES_WORTH_SHARING


@helper
def _row(state: State, t: int, k: int, stop: int) -> tuple[int, int]:
    """Where the row of flip k starts, and its new spin. Past `stop`, the spin is 0."""
    i = state.flipped[min(k, stop - 1)]
    spin = 1 - 2 * state.ledger.down[t & 1, i]
    return i * len(state.tally), spin if k < stop else 0


@lean_kernel
def work(state: State, t: int, part: int, parts: int) -> None:
    overlaps, tally, field = state.couplings.overlaps.matrix, state.tally, state.field[t & 1]
    count, group = state.flipped[-1], state.couplings.rows_per_tally
    left, right = share(len(tally) // _LANES, part, parts)
    for start in range(0, count, group):
        stop = min(start + group, count)
        for k in range(start, stop, _ROWS_PER_PASS):
            rows = (
                *(_row(state, t, k, stop), _row(state, t, k + 1, stop)),
                *(_row(state, t, k + 2, stop), _row(state, t, k + 3, stop)),
                *(_row(state, t, k + 4, stop), _row(state, t, k + 5, stop)),
                *(_row(state, t, k + 6, stop), _row(state, t, k + 7, stop)),
            )
            for j in range(left * _LANES, right * _LANES, _LANES):
                total = load(tally, j, 32)
                for r in range(_ROWS_PER_PASS):
                    total += convert(load(overlaps, rows[r][0] + j, 32), np.int16) * rows[r][1]
                store(tally, j, total)
        for j in range(left * _LANES, right * _LANES):
            field[np.uint64(j)] += 2 * tally[np.uint64(j)]
            tally[np.uint64(j)] = 0


@lean_kernel
def finish(state: State, t: int, sums: np.ndarray) -> None:
    """a . a = omega . omega + sum_i s_i (xi_i . omega + xi_i . a), so no bid is needed."""
    q, field, down = state.q, state.field[t & 1], state.ledger.down[t & 1]
    bias, row_sums = state.couplings.bias, state.couplings.row_sums
    total, square = state.couplings.omega_sum, state.couplings.omega_square
    for i in range(len(q)):
        q[i] -= 2 * field[i]
        minus = -np.int64(down[i])  # (x ^ minus) - minus is -x where s = -1
        total += (row_sums[i] ^ minus) - minus
        square += ((bias[i] + field[i]) ^ minus) - minus
    sums[0], sums[1] = total, square


@lean_kernel
def run(state: State, start: int, sums: np.ndarray) -> None:
    for step in range(len(sums)):
        begin(state, start + step)
        work(state, start + step, np.int64(0), np.int64(1))
        finish(state, start + step, sums[step])


class OverlapsEngine(Stepper):
    begin, work, finish, run = begin, work, finish, run

    def __init__(self, market: Market, threads: int = 1, dtype: type = np.int16) -> None:
        self.market_size = market.agents, market.p
        self.team = Team(threads)
        diagonal = market.xi_squares()
        self._xi, self._omega = trits.pack_market(market)
        overlaps = gram.overlap_matrix(self._xi, self.team, dtype)
        if overlaps.largest > _INT16_MAX:
            raise gram.OverlapsTooWideError
        self._couplings = Couplings(
            overlaps=overlaps,
            diagonal=diagonal,
            rows_per_tally=_INT16_MAX // max(1, overlaps.largest),
            bias=trits.dot_all(self._xi, self._omega),
            row_sums=trits.dot_all(self._xi, np.ones_like(self._omega)),
            omega_sum=int(self._omega.sum()),
            omega_square=int(self._omega @ self._omega),
        )

    def initial_state(self, start: np.ndarray, ledger: Ledger) -> State:
        agents, padded = len(start), len(self._couplings.overlaps.matrix)
        field = np.zeros((2, padded), np.int64)
        bids = self._omega + trits.signed_sum(self._xi, start < 0)
        field[:, :agents] = trits.dot_all(self._xi, bids)
        tally = gram.aligned((padded,), np.int16)
        tally[:] = 0
        flipped = np.zeros(agents + 1, np.int64)
        return State(
            self._couplings, ledger, start.copy(), field, np.zeros(agents, np.uint8), flipped, tally
        )

    def valuations(self) -> np.ndarray:
        return self.state.q.copy()
