"""The batch game is played here through its p total bids a^mu = omega^mu + sum_i s_i xi_i^mu.

There are N agents i, and p values of the information mu. xi_i is half the difference of agent i's
two strategies, and omega is half their sum, summed over all agents. The spin s_i is +1 if the
valuation q_i is at least 0, and else -1 ("down"). A step t lowers the integer N q_i by 2 xi_i . a.

A step takes N p operations at most. Each xi_i is a "packed row" with two bits an entry, and all
of them take N p / 4 bytes. The valuations are not updated at each step. Instead, for each parity of
t, this always holds:

    N q_i = base_q_i - 2 xi_i . pending_bids

Each step adds its bids to `pending_bids`. To find the agents that flip (whose spin differs from two
steps ago), the engine evaluates that formula exactly, which is called a visit. It visits only a few
agents, chosen in one of two ways:

- The watchlist, a list sorted by |N q_i|, names the agents whose N q_i can have reached zero.
- If that saves no time, the step is a sweep over all agents. It rounds `pending_bids` to small
  integers, the "coarse bids", and moves these into every `base_q_i` with quick narrow arithmetic.
  The small remainder stays pending, and can decide the sign only for agents very near zero.
  A sweep goes along the packed rows, or for small p "by columns", through a transposed copy.

The flipped agents' rows then update the bids. `State` describes the arrays. A packed row holds the
mu in a permuted "stored order", padded with zeros to a multiple of 64. Vectors over mu are in that
order too, and "position" is an index into it. An entry is stored as its value plus one. The module
`trits` does the arithmetic on packed rows, and `columns` that on the transposed copy.
"""

from typing import NamedTuple

import numpy as np

from minority_game.engines.base import StepRecords, exact_dot
from minority_game.engines.catalogue.paper_game import has_columns
from minority_game.engines.compiled import columns, trits
from minority_game.engines.compiled.stepper import (
    SpinHistory,
    StagedEngine,
    ThreadTeam,
    range_for_thread,
    record_flip,
    run_stages,
)
from minority_game.engines.compiled.watchlist import (
    Watchlist,
    new_watchlist,
    plan_visits,
    sort_after_sweep,
)
from minority_game.machine.jit import allocation_free_kernel, inlined_by_numba
from minority_game.machine.vectors import load, lowest_set_bit, nonzero_mask, prefetch
from minority_game.market import Market

# This is what the first stage of a step tells the other two. The last four fields serve a sweep.
_STEP_PLAN_DTYPE = np.dtype(
    [
        ("visits", np.int64),  # So many agents of the watchlist are visited; -1 means a sweep.
        ("pending_digits", np.int64),  # `pending_weights` has this many digits in use.
        ("pending_sum", np.int64),  # This is the sum over mu of the pending bids.
        ("coarse_excess", np.int64),  # Each product with the coarse bids is too large by this.
        ("coarse_factor", np.int64),  # A unit of the coarse bids is factor * 2^shift.
        ("coarse_shift", np.int64),
        ("max_error", np.int64),  # After the sweep, no N q_i is farther than this from base_q_i.
    ]
)
# Below this many bytes of strategies, waking another thread costs more than it saves.
_MIN_BYTES_FOR_THREADS = 500_000
# Beyond this many bytes of columns, a visit to one agent's row misses the CPU's cache.
_BYTES_IN_CACHE = 2**20
_AGENTS_PER_BLOCK = 256  # A sweep takes this many agents at once.
# So many agents are swept before any is visited, which gives the prefetched rows time to arrive.
_AGENTS_PER_BATCH = 4096
_PREFETCH_AGENTS = 16
_ALL_BITS = np.uint64(2**64 - 1)


class Scratch(NamedTuple):
    """Holds the threads' working memory. Each array has one row for each thread.

    Attributes:
        products: int64. The products of one block of agents with the coarse bids.
        may_flip: uint8. For each agent of that block, 1 if it needs a visit.
        candidates: int32. The agents of one batch that need a visit, and then those that flipped.
        accumulator: int16 [thread, position]. The sum of the latest flipped agents' stored rows.
        half_bid_change: int64 [thread, position]. The sum of s_i xi_i over the step's flipped
            agents, which is half the change of the bids.
    """

    products: np.ndarray
    may_flip: np.ndarray
    candidates: np.ndarray
    accumulator: np.ndarray
    half_bid_change: np.ndarray


class State(NamedTuple):
    """Holds all that the kernel of this engine reads and writes.

    Attributes:
        xi: uint8 [agent, byte]. The packed rows xi_i.
        position_of_mu: int64 [mu]. Where each mu is in the stored order.
        used_bytes: The bytes of a row that `xi_columns` holds. It is empty if sweeps use the rows.
        xi_columns: uint8 [tile of 64 agents, used byte, agent]. The transposed copy of `xi`.
        coarse_tables: For a sweep by columns, the product of each possible half byte of a packed
            row with the coarse bids.
        max_xi_norm: The largest Euclidean length of any xi_i.
        spin_history: The counts of the agents' choices, and their latest spins as the Booleans
            `is_down` [parity, agent].
        watchlist: The agents, sorted by |base_q_i| at a sweep.
        base_q: int64 [parity, agent]. N q_i without the effect of the pending bids.
        pending_bids: int64 [parity, position]. The summed bids that `base_q` does not include.
        bids: int64 [parity, position]. The total bids of the latest step of that parity.
        summed_bids: int64 [position]. The sum of the bids over the steps that are counted.
        pending_weights: int16 [digit, position]. This step's pending bids, split into digits for
            the exact dot products of the visits.
        coarse_bids: int16 [position]. The rounded pending bids, for a sweep by columns.
        coarse_bids_int8: The same as int8, for a sweep along the rows.
        step_plan: One record of `_STEP_PLAN_DTYPE`, which describes the current step.
        scratch: The threads' working memory.
        recorded_bids: int64 [step, mu]. It receives each step's bids, unless it is empty.
        recorded_from: The t of the first row of `recorded_bids`.
    """

    xi: np.ndarray
    position_of_mu: np.ndarray
    used_bytes: np.ndarray
    xi_columns: np.ndarray
    coarse_tables: np.ndarray
    max_xi_norm: float
    spin_history: SpinHistory
    watchlist: Watchlist
    base_q: np.ndarray
    pending_bids: np.ndarray
    bids: np.ndarray
    summed_bids: np.ndarray
    pending_weights: np.ndarray
    coarse_bids: np.ndarray
    coarse_bids_int8: np.ndarray
    step_plan: np.ndarray
    scratch: Scratch
    recorded_bids: np.ndarray = np.zeros((0, 0), np.int64)
    recorded_from: int = 0


@inlined_by_numba
def _split_off_coarse_bids(state: State, pending: np.ndarray) -> None:
    """Rounds the `pending` bids to small multiples of one unit, and leaves the remainder in them.

    It writes the multiples to both arrays of coarse bids and to their tables. It writes the unit,
    and a bound on the remainder's effect, to the step's plan.
    """
    plan = state.step_plan[0]
    largest = shift = remainder_norm = coarse_sum = 0
    for position in range(len(pending)):
        largest = max(largest, abs(pending[position]))
    by_columns = len(state.used_bytes) > 0
    # A sweep along the rows needs int8 values, and its unit is a power of two. For a sweep by
    # columns, a further factor brings the values within the range of the tables.
    while largest >> shift >= (2**16 if by_columns else 127):
        shift += 1
    factor = (
        (largest >> shift) // columns.largest_weight(state.coarse_tables) + 1 if by_columns else 1
    )
    unit = factor << shift
    for position in range(len(pending)):
        coarse = int(np.rint(pending[position] * (1 / unit)))
        state.coarse_bids[position] = state.coarse_bids_int8[position] = coarse
        pending[position] -= coarse * unit
        coarse_sum += coarse
        remainder_norm += abs(pending[position])
    columns.fill_tables(state.used_bytes, state.coarse_bids, state.coarse_tables)
    # A sweep along the rows multiplies the stored entries, which are the true ones plus one.
    plan["coarse_excess"] = 0 if by_columns else coarse_sum
    plan["coarse_factor"] = factor
    plan["coarse_shift"] = shift
    plan["max_error"] = 2 * remainder_norm


@inlined_by_numba
def _plan_step(state: State, t: int) -> bool:
    """Chooses between the watchlist and a sweep for step t, and prepares the pending bids for it.

    It writes the step's plan and `pending_weights`, updates the watchlist's counters, and splits
    off the coarse bids for a sweep. It returns whether several threads would speed up the step.
    """
    pending = state.pending_bids[t & 1]
    plan = state.step_plan[0]
    norm_squared = 0.0
    for position in range(len(pending)):
        norm_squared += float(pending[position]) ** 2
    # This bounds |2 xi_i . pending| for every agent. The extra 0.001 covers rounding.
    radius = 2.001 * state.max_xi_norm * np.sqrt(norm_squared)
    # This counts the sorted agents that can be within `radius` of zero, or gives -1 for a sweep.
    plan["visits"] = plan_visits(state.watchlist, t & 1, radius)
    if plan["visits"] < 0:
        _split_off_coarse_bids(state, pending)
    plan["pending_digits"], plan["pending_sum"] = trits.write_weights(
        pending, state.pending_weights
    )
    rows_to_read = len(state.xi) if plan["visits"] < 0 else plan["visits"]
    return rows_to_read * state.xi.shape[1] > _MIN_BYTES_FOR_THREADS


@inlined_by_numba
def _sweep_block(state: State, t: int, thread: int, start: int, stop: int, count: int) -> int:
    """Moves the coarse bids into the `base_q` of the agents from `start` to `stop`.

    It appends the agents that may have flipped to the thread's `candidates`, of which there are
    `count` so far, and returns their new number.
    """
    plan, scratch = state.step_plan[0], state.scratch
    products, may_flip = scratch.products[thread], scratch.may_flip[thread]
    base_q = state.base_q[t & 1, start:stop]
    is_down = state.spin_history.is_down[t & 1, start:stop]
    shift = plan["coarse_shift"] + 1  # The extra bit is the 2 in N q_i -= 2 xi_i . a.
    max_error = plan["max_error"]
    candidates = scratch.candidates[thread]
    # Both branches write each agent's product with the coarse bids to `products`.
    if len(state.used_bytes):
        factor = plan["coarse_factor"]
        all_base_q = state.base_q[t & 1]  # `dot_tiles` only prefetches from this.
        columns.dot_tiles(
            state.xi_columns, (start, stop), state.coarse_tables, factor, products, all_base_q
        )
    else:
        trits.dot_range(state.xi, start, stop, state.coarse_bids_int8, products)
    excess = plan["coarse_excess"]
    for k in range(len(base_q)):
        base_q[k] = q = base_q[k] - ((products[k] - excess) << shift)
        # The left side is the distance from a flip: q if the spin is +1, and -q - 1 if it is -1.
        may_flip[k] = (q ^ -np.int64(is_down[k])) < max_error
    for k in range(0, len(base_q), 64):
        mask = nonzero_mask(load(may_flip, k, 64))  # Bit j is set if may_flip[k + j] is.
        lanes_past_end = max(0, k + 64 - len(base_q))
        mask &= _ALL_BITS >> np.uint64(lanes_past_end)
        while mask:
            candidates[np.uint64(count)] = i = start + k + lowest_set_bit(mask)
            prefetch(state.xi, i * state.xi.shape[1])
            count += 1
            mask &= mask - np.uint64(1)  # This clears the lowest set bit.
    return count


@inlined_by_numba
def _find_flips(state: State, t: int, agents: np.ndarray, flipped: np.ndarray) -> int:
    """Computes the exact N q_i of `agents`, and lists in `flipped` those whose spin must change.

    It returns the number of flips, and changes nothing else. The two lists may be the same array.
    """
    base_q, is_down = state.base_q[t & 1], state.spin_history.is_down[t & 1]
    digits, pending_sum = state.step_plan[0]["pending_digits"], state.step_plan[0]["pending_sum"]
    last = len(agents) - 1
    flip_count = 0
    for k in range(0, len(agents), 4):
        # At the end of the list, the last agent fills up the group of four.
        group = (
            *(np.int64(agents[k]), np.int64(agents[min(k + 1, last)])),
            *(np.int64(agents[min(k + 2, last)]), np.int64(agents[min(k + 3, last)])),
        )
        for ahead in range(k + _PREFETCH_AGENTS, min(k + _PREFETCH_AGENTS + 4, len(agents))):
            later_agent = np.int64(agents[np.uint64(ahead)])
            prefetch(state.xi, later_agent * state.xi.shape[1])
            prefetch(base_q, later_agent)
            prefetch(is_down, later_agent)
        products = trits.dot_four_rows(state.xi, group, state.pending_weights, digits, pending_sum)
        for member in range(4):
            i = np.uint64(group[member])  # Numba is quicker with an index that cannot be negative.
            # To avoid a branch, every agent is written, but the count moves on only for a flip.
            flipped[np.uint64(flip_count)] = i
            prefetch(state.spin_history.count_offset[t & 1], i)
            has_flipped = (base_q[i] < 2 * products[member]) != is_down[i]
            flip_count += has_flipped & (k + member <= last)
    return flip_count


@inlined_by_numba
def _flip_agents(state: State, t: int, thread: int, threads: int) -> None:
    """Finds the flips of step t in one thread's share of the agents, as the step's plan says.

    It writes them to `spin_history`, and adds their rows to the thread's `half_bid_change`. In a
    sweep, it also updates the agents' `base_q`.
    """
    visits = state.step_plan[0]["visits"]
    scratch = state.scratch
    accumulated_rows = 0
    candidates, accumulator = scratch.candidates[thread], scratch.accumulator[thread]
    agent_count = len(state.xi) if visits < 0 else visits
    first_tile, stop_tile = range_for_thread(
        -(-agent_count // columns.TILE_AGENTS), thread, threads
    )
    start = first_tile * columns.TILE_AGENTS
    stop = min(stop_tile * columns.TILE_AGENTS, agent_count)
    for batch_start in range(start, stop, _AGENTS_PER_BATCH):
        batch_stop = min(batch_start + _AGENTS_PER_BATCH, stop)
        if visits < 0:
            candidate_count = 0
            for block_start in range(batch_start, batch_stop, _AGENTS_PER_BLOCK):
                block_stop = min(block_start + _AGENTS_PER_BLOCK, batch_stop)
                candidate_count = _sweep_block(
                    state, t, thread, block_start, block_stop, candidate_count
                )
            to_visit = candidates[:candidate_count]
        else:
            to_visit = state.watchlist.sorted_agents[t & 1, batch_start:batch_stop]
        flip_count = _find_flips(state, t, to_visit, candidates)
        for k in range(flip_count):
            i = np.int64(candidates[k])
            # `record_flip` returns whether the new spin is -1, in which case the row is negated.
            trits.accumulate_row(state.xi, i, record_flip(state.spin_history, t, i), accumulator)
        accumulated_rows += flip_count
        # The 16-bit accumulator is emptied before another batch could overflow it.
        if accumulated_rows + _AGENTS_PER_BATCH > trits.ROWS_PER_INT16_SUM or batch_stop == stop:
            trits.flush_accumulator(accumulator, accumulated_rows, scratch.half_bid_change[thread])
            accumulated_rows = 0


@inlined_by_numba
def _update_bids(state: State, t: int, sums: np.ndarray) -> None:
    """Finishes step t: moves every thread's `half_bid_change` into the `bids`.

    It adds the new bids to `pending_bids` and `summed_bids`, records them if that is wanted, and
    writes their sum and the sum of their squares to `sums`. After a sweep, it sorts the watchlist.
    """
    bids = state.bids[t & 1]
    plan = state.step_plan[0]
    for thread in range(len(state.scratch.half_bid_change)):
        half_change = state.scratch.half_bid_change[thread]
        for position in range(len(bids)):
            bids[position] += 2 * half_change[position]
            half_change[position] = 0
    if plan["visits"] < 0:
        sort_after_sweep(state.watchlist, t & 1, state.base_q[t & 1], plan["max_error"])
    pending_even, pending_odd = state.pending_bids[0], state.pending_bids[1]
    summed_bids = state.summed_bids
    bid_sum = square_sum = 0
    for position in range(len(bids)):
        pending_even[position] += bids[position]
        pending_odd[position] += bids[position]
        summed_bids[position] += bids[position]
        bid_sum += bids[position]
        square_sum += bids[position] * bids[position]
    sums[0], sums[1] = bid_sum, square_sum
    if len(state.recorded_bids):
        row = state.recorded_bids[t - state.recorded_from]
        position_of_mu = state.position_of_mu
        for mu in range(len(row)):
            row[mu] = bids[np.uint64(position_of_mu[mu])]


@allocation_free_kernel
def _play_stages(
    state: State, sums: np.ndarray, first_t: int, stages: int, thread: int, threads: int
) -> bool:
    """Plays one step for each row of `sums`, from step `first_t` on, or only some of its stages.

    The bit flags 1, 2 and 4 in `stages` select `_plan_step`, `_flip_agents` and `_update_bids`. The
    last one writes the sums over mu of a^mu and of its square to the row. The caller is thread
    number `thread` of `threads`. It returns what `_plan_step` last returned, or else False.
    """
    request = first_t, stages, thread, threads
    return run_stages(_plan_step, _flip_agents, _update_bids, state, sums, request)


class BidsEngine(StagedEngine):
    """Plays the batch game by keeping its p total bids up to date, for small p or large N.

    The "counted" steps are those since the last call of `count_anew`, or else since the start.
    """

    stage_kernel = _play_stages

    def __init__(self, market: Market, threads: int = 1) -> None:
        """Packs the market's strategies, two for each agent. Play uses up to `threads` threads."""
        self.market_size = market.agents, market.p
        self.team = ThreadTeam(threads)
        self._packed = trits.pack_market(market)
        self._max_xi_norm = float(self._packed.xi_squared.max()) ** 0.5
        by_columns = has_columns(market.agents, market.p)
        self._used_bytes, self._xi_columns = columns.transpose_rows(
            self._packed.xi, market.p, is_wanted=by_columns
        )
        # Play does not change these arrays, so copies of this engine share them.
        self.shared_bytes = sum(array.nbytes for array in (*self._packed, self._xi_columns))

    def initial_state(self, start: np.ndarray, history: SpinHistory) -> State:
        """Returns the state before step 0, with N q = `start` and no pending bids.

        `history` already holds the spins that `start` gives.
        """
        _, p = self.market_size
        padded_p = len(self._packed.omega)
        threads = self.team.size
        base_q = np.empty((2, len(start)), np.int64)
        base_q[:] = start
        # Outside the cache a visit costs more, so finer coarse bids, which need fewer visits, pay.
        exceeds_cache = self._xi_columns.nbytes > _BYTES_IN_CACHE
        table_digits = 2 if exceeds_cache else 1
        return State(
            xi=self._packed.xi,
            position_of_mu=trits.stored_positions(p),
            used_bytes=self._used_bytes,
            xi_columns=self._xi_columns,
            coarse_tables=np.zeros((2 * len(self._used_bytes), table_digits, 16), np.uint8),
            max_xi_norm=self._max_xi_norm,
            spin_history=history,
            watchlist=new_watchlist(len(start), visit_cost=5 if exceeds_cache else 2),
            base_q=base_q,
            pending_bids=np.zeros((2, padded_p), np.int64),
            bids=np.tile(self._packed.total_bids(history.is_down[0]), (2, 1)),
            summed_bids=np.zeros(padded_p, np.int64),
            pending_weights=np.empty((trits.MAX_DIGITS, padded_p), np.int16),
            coarse_bids=np.empty(padded_p, np.int16),
            coarse_bids_int8=np.empty(padded_p, np.int8),
            step_plan=np.zeros(1, _STEP_PLAN_DTYPE),
            scratch=Scratch(
                # The spare items take what the kernels write past the last agent.
                products=np.empty((threads, _AGENTS_PER_BLOCK + 8), np.int64),
                may_flip=np.empty((threads, _AGENTS_PER_BLOCK), np.uint8),
                candidates=np.empty((threads, _AGENTS_PER_BATCH + 16), np.int32),
                accumulator=np.zeros((threads, padded_p), np.int16),
                half_bid_change=np.zeros((threads, padded_p), np.int64),
            ),
        )

    def count_anew(self) -> None:
        """Sets the counts of the choices and the summed bids to zero."""
        super().count_anew()
        self.state.summed_bids[:] = 0

    def nudge(self, field: np.ndarray) -> None:
        """Adds `field[i]` to each N q_i before the next step, and marks the watchlist unsorted."""
        self.state.base_q[:] += field
        self.state.watchlist.status["is_sorted"] = 0

    def attendance(self) -> np.ndarray:
        """Returns the p total bids of the step just played, in the order of mu."""
        return self.state.bids[(self.time - 1) % 2, self.state.position_of_mu]

    def record(self, records: StepRecords) -> np.ndarray:
        """Plays `records.steps` steps, and writes a row for each to the arrays of `records`.

        It returns, for each step, the sums over mu of a^mu and of its square. If only
        `records.bids` is wanted, the kernel fills it, and otherwise the base class's loop does all.
        """
        if not records.wants_only_bids:
            return super().record(records)
        usual_state = self.state
        self.state = usual_state._replace(recorded_bids=records.bids, recorded_from=self.time)
        try:
            return self.advance(records.steps)
        finally:
            self.state = usual_state

    def summed_bids_squared(self) -> int:
        """Returns |v|^2, where v is the sum of the total bids over the steps that are counted."""
        return exact_dot(self.state.summed_bids, self.state.summed_bids)

    def valuations(self) -> np.ndarray:
        """Returns the exact N q of all agents. Either parity would give the same values."""
        return self.state.base_q[0] - 2 * trits.dot_all(self.state.xi, self.state.pending_bids[0])
