"""This module plays the batch game through the N x N overlaps xi_i . xi_j, without forming a bid.

There are N agents i, and p values of the information mu. xi_i is half the difference of agent i's
two strategies, and omega is half their sum, summed over all agents. Both are vectors over mu. The
spin s_i is +1 if the valuation q_i is at least 0, and else -1 ("down").

With the total bids a = omega + sum_j s_j xi_j, a step lowers the valuation N q_i by twice the field

    xi_i . a = xi_i . omega + sum_j (xi_i . xi_j) s_j.

The engine keeps the fields of the latest even and the latest odd step. If agent j flips (its spin
differs from two steps ago), twice its row of overlaps is added to the fields or taken from them. So
a flip costs N operations, whatever p is.

The overlaps are a matrix of 8-bit or 16-bit integers, which `Couplings` describes. Its rows are
first summed in a 16-bit accumulator, and each thread takes a range of its columns. `State`
describes the other arrays. "Padded" means that N is rounded up to a multiple of 64, a "strip".
`load(array, offset, lanes)` and `store(array, offset, vector)` move SIMD vectors at flat offsets.
On such a vector, `>>` shifts in zeros, and not copies of the sign. `nonzero_mask` gives an integer
with a bit set for each lane that is not 0, and `interleave` alternates the lanes of two vectors.
"""

from typing import NamedTuple

import numpy as np

from minority_game.engines.base import exact_dot
from minority_game.engines.compiled import gram, trits
from minority_game.engines.compiled.stepper import (
    SpinHistory,
    StagedEngine,
    ThreadTeam,
    range_for_thread,
    record_flip,
    run_stages,
)
from minority_game.machine.jit import allocation_free_kernel, inlined_by_numba
from minority_game.machine.vectors import (
    convert,
    interleave,
    load,
    lowest_set_bit,
    nonzero_mask,
    store,
    zeros,
)
from minority_game.market import Market

_ROWS_PER_PASS = 8
_INT16_MAX = 2**15 - 1
# Below this many overlaps to add, waking another thread costs more than it saves.
_MIN_OVERLAPS_FOR_THREADS = 2_000_000


class Couplings(NamedTuple):
    """Holds the products of the vectors xi_i and omega, which no step changes.

    Attributes:
        overlaps: Its `matrix` [padded agent, padded agent] holds xi_i . xi_j for i != j, and has an
            extra row of zero overlaps. An 8-bit matrix holds each overlap plus 128. The few
            overlaps that do not fit are "outliers": those of row i are the pairs (j, correction) in
            `outliers[outlier_starts[i] : outlier_starts[i + 1]]`.
        xi_squared: int64 [agent]. The overlaps xi_i . xi_i.
        rows_per_int16_sum: So many rows of the matrix cannot overflow a 16-bit sum.
        xi_dot_omega: int64 [agent]. The products xi_i . omega.
        xi_row_sums: int64 [agent]. The sums over mu of xi_i^mu.
        omega_sum: The sum over mu of omega^mu.
        omega_squared: The product omega . omega.
    """

    overlaps: gram.Overlaps
    xi_squared: np.ndarray
    rows_per_int16_sum: int
    xi_dot_omega: np.ndarray
    xi_row_sums: np.ndarray
    omega_sum: int
    omega_squared: int


class State(NamedTuple):
    """Holds all that the kernel of this engine reads and writes.

    Attributes:
        couplings: The products that no step changes.
        spin_history: The counts of the agents' choices, and their latest spins as the Booleans
            `is_down` [parity of t, agent].
        q: int64 [agent]. The valuations N q_i.
        field: int64 [parity of t, padded agent]. The xi_i . a of the latest step of that parity.
        has_flipped: uint8 [padded agent]. It is 1 for the agents that flip in this step.
        flipped: int64. It lists those agents, and its last item is their number.
        rows_to_add: int64 [thread, k]. It lists flipped agents that have the same new spin.
        accumulator: int16 [padded agent]. The sum of some rows of the matrix, and zero between
            steps. For an 8-bit matrix, its first half sums pairs of overlaps as 16-bit words, and
            its second half sums only the high bytes of these words.
    """

    couplings: Couplings
    spin_history: SpinHistory
    q: np.ndarray
    field: np.ndarray
    has_flipped: np.ndarray
    flipped: np.ndarray
    rows_to_add: np.ndarray
    accumulator: np.ndarray


@inlined_by_numba
def _flip_agents(state: State, t: int) -> bool:
    """Reads step t's flips off the signs of `q`, and writes them to `flipped` and the history.

    It also adds to the fields what the matrix leaves out of their rows: the diagonal, and the
    outliers' corrections. It returns whether several threads would speed up adding the rows.
    """
    q, is_down, flipped = state.q, state.spin_history.is_down[t & 1], state.flipped
    field, overlaps, has_flipped = state.field[t & 1], state.couplings.overlaps, state.has_flipped
    for i in range(len(q)):
        has_flipped[i] = (q[i] < 0) != is_down[i]
    flip_count = 0
    for k in range(0, len(has_flipped), 64):
        mask = nonzero_mask(load(has_flipped, k, 64))
        while mask:
            flipped[np.uint64(flip_count)] = k + lowest_set_bit(mask)
            flip_count += 1
            mask &= mask - np.uint64(1)  # This clears the lowest set bit.
    flipped[-1] = flip_count
    for k in range(flip_count):
        i = flipped[k]
        # `record_flip` updates the history, and returns whether the new spin is -1.
        spin_change = -2 if record_flip(state.spin_history, t, i) else 2
        field[i] += spin_change * state.couplings.xi_squared[i]
        for outlier in range(overlaps.outlier_starts[i], overlaps.outlier_starts[i + 1]):
            # An outlier is a pair of the other agent and the correction.
            field[overlaps.outliers[outlier, 0]] += spin_change * overlaps.outliers[outlier, 1]
    return flip_count * len(q) > _MIN_OVERLAPS_FOR_THREADS


@inlined_by_numba
def _accumulate_eight_rows(
    state: State, rows: tuple[int, ...], sign: int, start: int, stop: int
) -> None:
    """Adds `sign` times eight `rows` of the matrix to the accumulator, in columns start to stop.

    It reads the rows as 16-bit words. In an 8-bit matrix a word holds two overlaps. The high bytes
    are then also summed alone, which is enough to separate the two sums later.
    """
    matrix, accumulator = state.couplings.overlaps.matrix, state.accumulator
    words = matrix.view(np.int16)
    row_words = matrix.shape[1] * matrix.itemsize // 2
    for j in range(start * matrix.itemsize // 2, stop * matrix.itemsize // 2, 32):
        row_0 = load(words, rows[0] * row_words + j, 32)
        row_1 = load(words, rows[1] * row_words + j, 32)
        row_2 = load(words, rows[2] * row_words + j, 32)
        row_3 = load(words, rows[3] * row_words + j, 32)
        word_sums = row_0 + row_1 + row_2 + row_3
        high_sums = (row_0 >> 8) + (row_1 >> 8) + (row_2 >> 8) + (row_3 >> 8)
        row_4 = load(words, rows[4] * row_words + j, 32)
        row_5 = load(words, rows[5] * row_words + j, 32)
        row_6 = load(words, rows[6] * row_words + j, 32)
        row_7 = load(words, rows[7] * row_words + j, 32)
        word_sums = word_sums + row_4 + row_5 + row_6 + row_7
        high_sums = high_sums + (row_4 >> 8) + (row_5 >> 8) + (row_6 >> 8) + (row_7 >> 8)
        store(accumulator, j, load(accumulator, j, 32) + word_sums * sign)
        if matrix.itemsize == 1:
            store(
                accumulator, row_words + j, load(accumulator, row_words + j, 32) + high_sums * sign
            )


@inlined_by_numba
def _flush_accumulator(
    state: State, field: np.ndarray, net_rows: int, start: int, stop: int
) -> None:
    """Adds twice the accumulated overlaps to `field[start:stop]`, and clears them.

    `net_rows` is the number of rows added less the number subtracted. An 8-bit matrix holds each
    overlap plus 128, so that many times 128 are taken off.
    """
    accumulator = state.accumulator
    is_8_bit = state.couplings.overlaps.matrix.itemsize == 1
    for j in range(start, stop, 16):
        if is_8_bit:
            half = len(accumulator) // 2
            word_sums = load(accumulator, j // 2, 8)
            high_sums = load(accumulator, half + j // 2, 8)
            sums = interleave(word_sums - high_sums * 256, high_sums) - 128 * net_rows
            store(accumulator, j // 2, zeros(np.int16, 8))
            store(accumulator, half + j // 2, zeros(np.int16, 8))
        else:
            sums = load(accumulator, j, 16)
            store(accumulator, j, zeros(np.int16, 16))
        store(field, j, load(field, j, 16) + convert(sums, np.int64) * 2)


@inlined_by_numba
def _update_fields(state: State, t: int, thread: int, threads: int) -> None:
    """Adds 2 s_j times the matrix row of each `flipped` agent j to a thread's share of `field`."""
    flip_count = state.flipped[-1]
    group_size = state.couplings.rows_per_int16_sum
    first_strip, stop_strip = range_for_thread(
        len(state.accumulator) // gram.STRIP, thread, threads
    )
    start, stop = first_strip * gram.STRIP, stop_strip * gram.STRIP
    # The matrix ends with a row whose overlaps are all zero, which fills up a pass.
    zero_row = len(state.accumulator)
    to_add = state.rows_to_add[thread]
    is_down = state.spin_history.is_down[t & 1]
    for group_start in range(0, flip_count, group_size):
        net_rows = 0
        group_stop = min(group_start + group_size, flip_count)
        for side in range(2):  # Side 0 has the agents whose new spin is +1, and side 1 the others.
            row_count = 0
            sign = 1 - 2 * side
            for k in range(group_start, group_stop):
                # To avoid a branch, every agent is written, but only this side's are counted.
                to_add[np.uint64(row_count)] = state.flipped[k]
                row_count += is_down[np.uint64(state.flipped[k])] == side
            for k in range(row_count, row_count + _ROWS_PER_PASS):
                to_add[k] = zero_row
            for k in range(0, row_count, _ROWS_PER_PASS):
                rows = (
                    *(to_add[k], to_add[k + 1], to_add[k + 2], to_add[k + 3]),
                    *(to_add[k + 4], to_add[k + 5], to_add[k + 6], to_add[k + 7]),
                )
                _accumulate_eight_rows(state, rows, sign, start, stop)
                net_rows += sign * _ROWS_PER_PASS
        _flush_accumulator(state, state.field[t & 1], net_rows, start, stop)


@inlined_by_numba
def _update_valuations(state: State, t: int, sums: np.ndarray) -> None:
    """Lowers `q` by twice the fields, and writes the sums of the bids a and of a^2 to `sums`.

    It needs no bids, because a . a = omega . omega + sum_i s_i (xi_i . omega + xi_i . a).
    """
    q, field, is_down = state.q, state.field[t & 1], state.spin_history.is_down[t & 1]
    xi_dot_omega, xi_row_sums = state.couplings.xi_dot_omega, state.couplings.xi_row_sums
    bid_sum, square_sum = state.couplings.omega_sum, state.couplings.omega_squared
    for i in range(len(q)):
        q[i] -= 2 * field[i]
        sign_mask = -np.int64(is_down[i])  # (value ^ sign_mask) - sign_mask is s_i times the value.
        bid_sum += (xi_row_sums[i] ^ sign_mask) - sign_mask
        square_sum += ((xi_dot_omega[i] + field[i]) ^ sign_mask) - sign_mask
    sums[0], sums[1] = bid_sum, square_sum


@allocation_free_kernel
def _play_stages(
    state: State, sums: np.ndarray, first_t: int, stages: int, thread: int, threads: int
) -> bool:
    """Plays one step for each row of `sums`, from step `first_t` on, or only some of its stages.

    The bit flags 1, 2 and 4 in `stages` select `_flip_agents`, `_update_fields` and
    `_update_valuations`, which fills the row. The caller is thread number `thread` of `threads`.
    It returns what `_flip_agents` last returned, or else False.
    """
    request = first_t, stages, thread, threads
    return run_stages(_flip_agents, _update_fields, _update_valuations, state, sums, request)


class OverlapsEngine(StagedEngine):
    """Plays the batch game by keeping each agent's field xi_i . a up to date.

    The "counted" steps are those since the last call of `count_anew`, or else since the start.

    Attributes:
        packed: The xi_i at two bits an entry (`xi`), their sum (`xi_sum`), and omega.
            `trits.dot_all(packed.xi, vector)` gives each xi_i . vector.
        shared_bytes: The size of the arrays that a copy of the engine shares with it.
    """

    stage_kernel = _play_stages

    def __init__(self, market: Market, threads: int, dtype: type, any_start: bool) -> None:
        """Computes the market's overlaps.

        Args:
            market: The agents' strategies.
            threads: The number of threads, for the overlaps and for the steps.
            dtype: The type of the matrix, int8 or int16.
            any_start: Whether a game may start with spins of both signs. If not, the packed
                strategies are dropped to save memory.

        Raises:
            OverlapsTooWideError: The overlaps are too large for `dtype`, or for 16-bit sums.
        """
        self.market_size = market.agents, market.p
        self.team = ThreadTeam(threads)
        self.packed = packed = trits.pack_market(market)
        overlaps = gram.compute_overlaps(packed.xi, self.team, dtype)
        if overlaps.magnitude_bound > _INT16_MAX:  # No overlap in the matrix exceeds this bound.
            raise gram.OverlapsTooWideError
        self._couplings = Couplings(
            overlaps=overlaps,
            xi_squared=packed.xi_squared.astype(np.int64),
            rows_per_int16_sum=_INT16_MAX // max(1, overlaps.magnitude_bound),
            xi_dot_omega=trits.dot_all(packed.xi, packed.omega),
            xi_row_sums=trits.dot_all(packed.xi, np.ones_like(packed.omega)),
            omega_sum=int(packed.omega.sum()),
            omega_squared=int(packed.omega @ packed.omega),
        )
        self._overlap_sums = trits.dot_all(packed.xi, packed.xi_sum)  # This is sum_j xi_i . xi_j.
        if not any_start:
            self.packed = packed._replace(xi=np.empty((0, 0), np.uint8))
        shared_arrays = *self.packed, overlaps.matrix, overlaps.outliers
        self.shared_bytes = sum(array.nbytes for array in shared_arrays)

    def _initial_field(self, is_down: np.ndarray) -> np.ndarray:
        """Returns each agent's xi_i . a, for the spins that are -1 where `is_down`, and else +1."""
        if is_down.all() or not is_down.any():
            from_spins = -self._overlap_sums if is_down[0] else self._overlap_sums
            return self._couplings.xi_dot_omega + from_spins
        assert len(self.packed.xi), "a mixed start needs `any_start`"
        return trits.dot_all(self.packed.xi, self.packed.total_bids(is_down))

    def initial_state(self, start: np.ndarray, history: SpinHistory) -> State:
        """Returns the state before step 0, with N q = `start` and the fields of its spins.

        `history` already holds the spins that `start` gives.
        """
        agents = len(start)
        padded_agents = self._couplings.overlaps.matrix.shape[1]
        field = np.zeros((2, padded_agents), np.int64)
        field[:, :agents] = self._initial_field(start < 0)
        accumulator = gram.empty_aligned((padded_agents,), np.int16)
        accumulator[:] = 0
        self._q_at_count_start = start.copy()
        return State(
            couplings=self._couplings,
            spin_history=history,
            q=start.copy(),
            field=field,
            has_flipped=np.zeros(padded_agents, np.uint8),
            flipped=np.zeros(padded_agents + 2, np.int64),
            rows_to_add=np.empty((self.team.size, agents + _ROWS_PER_PASS), np.int64),
            accumulator=accumulator,
        )

    def count_anew(self) -> None:
        """Sets the counts of the choices to zero, and notes the valuations at this point."""
        super().count_anew()
        self._q_at_count_start = self.valuations()

    def nudge(self, field: np.ndarray) -> None:
        """Adds `field[i]`, an external field, to each N q_i before the next step."""
        self.state.q[:] += field
        # `summed_bids_squared` needs the fall of q that the bids alone have caused.
        self._q_at_count_start += field

    def multiply_by_spins(self, is_down: np.ndarray) -> np.ndarray:
        """Returns sum_j (xi_i . xi_j) s_j for each i, where s_j is -1 if `is_down[j]`, and else +1.

        It overwrites the valuations and plays a step, so the engine cannot also play its own game.
        """
        # This sets q to -1 where `is_down` and to 0 elsewhere, which gives the wanted spins.
        np.negative(is_down.view(np.int8), out=self.state.q)
        self.advance(steps=1)
        return self.state.field[(self.time - 1) % 2, : len(is_down)] - self._couplings.xi_dot_omega

    def attendance(self) -> np.ndarray:
        """Raises an error. Other engines return the p total bids of the step just played."""
        raise NotImplementedError("this method never forms the bids")

    def summed_bids_squared(self) -> int:
        """Returns |v|^2, where v is the sum of the total bids over the T steps that are counted.

        If M_i is the sum of s_i over those steps, then v = T omega + sum_i M_i xi_i. So
        |v|^2 = T omega . v + sum_i M_i xi_i . v, and N q_i has fallen by just 2 xi_i . v.
        """
        steps = self.time - self.counted_from
        couplings = self._couplings
        # `choices` gives the counts as [parity of t, strategy, agent].
        up_counts, down_counts = self.choices().sum(axis=0)
        spin_sums = up_counts - down_counts
        omega_dot_v = steps * couplings.omega_squared + exact_dot(spin_sums, couplings.xi_dot_omega)
        fall_of_q = self._q_at_count_start - self.state.q
        return steps * omega_dot_v + exact_dot(spin_sums, fall_of_q) // 2

    def valuations(self) -> np.ndarray:
        """Returns a copy of the agents' N q."""
        return self.state.q.copy()
