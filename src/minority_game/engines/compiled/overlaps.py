"""The batch game through its N x N overlaps: a flip costs N, whatever p is."""

from typing import NamedTuple

import numpy as np

from minority_game.engines.base import exact_dot
from minority_game.engines.compiled import gram, trits
from minority_game.engines.compiled.stepper import Ledger, Stepper, Team, book_flip, play, share
from minority_game.machine.jit import lean_kernel, template
from minority_game.machine.vectors import (
    convert,
    interleave,
    load,
    lowest_bit,
    nonzero_lanes,
    store,
    zeros,
)
from minority_game.market import Market

_ROWS_PER_PASS = 8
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
    waiting: np.ndarray  # [thread, k]: the flips to one side
    tally: np.ndarray


@template
def begin(state: State, t: int) -> bool:
    q, down, flipped = state.q, state.ledger.down[t & 1], state.flipped
    field, overlaps, changed = state.field[t & 1], state.couplings.overlaps, state.changed
    for i in range(len(q)):
        changed[i] = (q[i] < 0) != down[i]
    count = 0
    for k in range(0, len(changed), 64):
        bits = nonzero_lanes(load(changed, k, 64))
        while bits:
            flipped[np.uint64(count)] = k + lowest_bit(bits)
            count += 1
            bits &= bits - np.uint64(1)
    flipped[-1] = count
    for k in range(count):
        i = flipped[k]
        change = -2 if book_flip(state.ledger, t, i) else 2
        field[i] += change * state.couplings.diagonal[i]
        for entry in range(overlaps.starts[i], overlaps.starts[i + 1]):
            field[overlaps.outliers[entry, 0]] += change * overlaps.outliers[entry, 1]
    return count * len(q) > _ENTRIES_WORTH_SHARING


@template
def _add_rows(state: State, rows: tuple[int, ...], sign: int, left: int, right: int) -> None:
    """Adds eight rows to the tally, as 16-bit words. Where a word holds two overlaps, the upper
    ones are also added alone, which is enough to part the two sums later.
    """
    matrix, tally = state.couplings.overlaps.matrix, state.tally
    words, width = matrix.view(np.int16), matrix.shape[1] * matrix.itemsize // 2
    for j in range(left * matrix.itemsize // 2, right * matrix.itemsize // 2, 32):
        a, b = load(words, rows[0] * width + j, 32), load(words, rows[1] * width + j, 32)
        c, d = load(words, rows[2] * width + j, 32), load(words, rows[3] * width + j, 32)
        whole, upper = a + b + c + d, (a >> 8) + (b >> 8) + (c >> 8) + (d >> 8)
        a, b = load(words, rows[4] * width + j, 32), load(words, rows[5] * width + j, 32)
        c, d = load(words, rows[6] * width + j, 32), load(words, rows[7] * width + j, 32)
        whole, upper = whole + a + b + c + d, upper + (a >> 8) + (b >> 8) + (c >> 8) + (d >> 8)
        store(tally, j, load(tally, j, 32) + whole * sign)
        if matrix.itemsize == 1:
            store(tally, width + j, load(tally, width + j, 32) + upper * sign)


@template
def _empty_tally(state: State, field: np.ndarray, net_rows: int, left: int, right: int) -> None:
    tally, is_narrow = state.tally, state.couplings.overlaps.matrix.itemsize == 1
    for j in range(left, right, 16):
        if is_narrow:
            half = len(tally) // 2
            whole, upper = load(tally, j // 2, 8), load(tally, half + j // 2, 8)
            sums = interleave(whole - upper * 256, upper) - 128 * net_rows
            store(tally, j // 2, zeros(np.int16, 8))
            store(tally, half + j // 2, zeros(np.int16, 8))
        else:
            sums = load(tally, j, 16)
            store(tally, j, zeros(np.int16, 16))
        store(field, j, load(field, j, 16) + convert(sums, np.int64) * 2)


@template
def work(state: State, t: int, part: int, parts: int) -> None:
    count, group = state.flipped[-1], state.couplings.rows_per_tally
    first, last = share(len(state.tally) // gram.STRIP, part, parts)
    left, right, blank = first * gram.STRIP, last * gram.STRIP, len(state.tally)
    waiting, down = state.waiting[part], state.ledger.down[t & 1]
    for start in range(0, count, group):
        net_rows, stop = 0, min(start + group, count)
        for side in range(2):  # the agents now up, then those now down
            listed, sign = 0, 1 - 2 * side
            for k in range(start, stop):
                waiting[np.uint64(listed)] = state.flipped[k]
                listed += down[np.uint64(state.flipped[k])] == side
            for k in range(listed, listed + _ROWS_PER_PASS):
                waiting[k] = blank
            for k in range(0, listed, _ROWS_PER_PASS):
                rows = (
                    *(waiting[k], waiting[k + 1], waiting[k + 2], waiting[k + 3]),
                    *(waiting[k + 4], waiting[k + 5], waiting[k + 6], waiting[k + 7]),
                )
                _add_rows(state, rows, sign, left, right)
                net_rows += sign * _ROWS_PER_PASS
        _empty_tally(state, state.field[t & 1], net_rows, left, right)


@template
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
def run(state: State, sums: np.ndarray, start: int, stages: int, part: int, parts: int) -> bool:
    return play(begin, work, finish, state, sums, (start, stages, part, parts))


class OverlapsEngine(Stepper):
    run = run

    def __init__(self, market: Market, threads: int, dtype: type, any_start: bool) -> None:
        self.market_size = market.agents, market.p
        self.team = Team(threads)
        self.packed = packed = trits.pack_market(market)
        overlaps = gram.overlap_matrix(packed.xi, self.team, dtype)
        if overlaps.largest > _INT16_MAX:
            raise gram.OverlapsTooWideError
        self._couplings = Couplings(
            overlaps=overlaps,
            diagonal=packed.squares.astype(np.int64),
            rows_per_tally=_INT16_MAX // max(1, overlaps.largest),
            bias=trits.dot_all(packed.xi, packed.omega),
            row_sums=trits.dot_all(packed.xi, np.ones_like(packed.omega)),
            omega_sum=int(packed.omega.sum()),
            omega_square=int(packed.omega @ packed.omega),
        )
        self._pull = trits.dot_all(packed.xi, packed.xi_sum)
        if not any_start:
            self.packed = packed._replace(xi=np.empty((0, 0), np.uint8))
        held = *self.packed, overlaps.matrix, overlaps.outliers
        self.shared_bytes = sum(array.nbytes for array in held)

    def _first_field(self, down: np.ndarray) -> np.ndarray:
        if down.all() or not down.any():
            return self._couplings.bias + (-self._pull if down[0] else self._pull)
        assert len(self.packed.xi), "a mixed start needs `any_start`"
        return trits.dot_all(self.packed.xi, self.packed.bids(down))

    def initial_state(self, start: np.ndarray, ledger: Ledger) -> State:
        agents, padded = len(start), self._couplings.overlaps.matrix.shape[1]
        field = np.zeros((2, padded), np.int64)
        field[:, :agents] = self._first_field(start < 0)
        tally = gram.aligned((padded,), np.int16)
        tally[:] = 0
        self._q_before = start.copy()
        return State(
            couplings=self._couplings,
            ledger=ledger,
            q=start.copy(),
            field=field,
            changed=np.zeros(padded, np.uint8),
            flipped=np.zeros(padded + 2, np.int64),
            waiting=np.empty((self.team.size, agents + _ROWS_PER_PASS), np.int64),
            tally=tally,
        )

    def count_anew(self) -> None:
        super().count_anew()
        self._q_before = self.valuations()

    def nudge(self, field: np.ndarray) -> None:
        self.state.q[:] += field
        self._q_before += field

    def products(self, is_down: np.ndarray) -> np.ndarray:
        """sum_j xi_i . xi_j s_j, for spins that the caller has chosen. It takes a step."""
        np.negative(is_down.view(np.int8), out=self.state.q)
        self.advance(1)
        return self.state.field[(self.time - 1) % 2, : len(is_down)] - self._couplings.bias

    def attendance(self) -> np.ndarray:
        raise NotImplementedError("this method never forms the bids")

    def summed_bids_squared(self) -> int:
        """v = T omega + sum_i M_i xi_i, where M_i sums s_i, and N q_i has fallen by 2 xi_i . v."""
        steps, couplings = self.time - self.counted_from, self._couplings
        up, down = self.choices().sum(axis=0)
        along_omega = steps * couplings.omega_square + exact_dot(up - down, couplings.bias)
        return steps * along_omega + exact_dot(up - down, self._q_before - self.state.q) // 2

    def valuations(self) -> np.ndarray:
        return self.state.q.copy()
