"""This module finds the agents that can possibly have flipped, so that the others can be skipped.

Each of the N agents has an integer valuation N q_i, whose sign is its spin. The agent "flips" at
step t if its spin differs from that at t - 2. To "visit" an agent is to compute its exact N q_i,
and a "sweep" is a cheaper pass over all agents. xi_i is half the difference of its two strategies,
and the spin says which of them it plays.

Since the last sweep, N q_i has changed by 2 xi_i . v, where v is the sum of the vectors of total
bids since then. By Cauchy-Schwarz, that change is at most 2 |xi_i| |v|. With the agents sorted by
|N q_i| at the sweep, those "in reach" of zero come first. The bound is rigorous, so skipping the
others changes no spin.

The sort is a counting sort into buckets of |N q_i|, eight for each doubling. Even and odd steps
each have their own order; `Watchlist` describes the arrays.
"""

from typing import NamedTuple

import numpy as np

from minority_game.machine.jit import inlined_by_llvm, inlined_by_numba

_BUCKETS = 8 * 66  # This covers all distances up to 2^63.
# The unit of all costs here is the time that a sweep takes for one agent.
_SORT_COST_PER_AGENT = 2
# An order made during a transient may stay poor without getting worse. So each order expires when
# it has cost as much as this many sweeps.
_MAX_COST_IN_SWEEPS = 10
_MAX_PAUSE_IN_SWEEPS = 64

_STATUS_DTYPE = np.dtype(
    [
        ("visit_cost", np.int64),  # This is the cost of checking one agent of the order.
        ("is_sorted", np.int64),  # This is 1 while the order may be used, and else 0.
        ("steps_served", np.int64),  # This counts the steps that have used the order.
        ("cost_so_far", np.int64),  # This is the cost of the sort and of all visits since.
        ("last_in_reach", np.int64),  # This many agents were in reach at the previous step.
        ("pause_length", np.int64),  # After a sort that did not pay, so many sweeps do not sort.
        ("pause_left", np.int64),  # This many sweeps of that pause are still to come.
    ]
)


class Watchlist(NamedTuple):
    """Holds the agents in the order of their distance from a flip, for even and for odd steps.

    Attributes:
        sorted_agents: int32 [parity of t, rank]. The agents, those with the smallest |N q_i| first.
        bucket_ends: int64 [parity of t, bucket]. The number of agents in this bucket or below it.
        status: `_STATUS_DTYPE` [parity of t]. The counters that decide when to sweep and to sort.
    """

    sorted_agents: np.ndarray
    bucket_ends: np.ndarray
    status: np.ndarray


def new_watchlist(agents: int, visit_cost: int) -> Watchlist:
    """Returns an unsorted watchlist for this number of agents.

    `visit_cost` is the number of agents that a sweep handles in the time of one visit.
    """
    status = np.zeros(2, _STATUS_DTYPE)
    status["visit_cost"] = visit_cost
    return Watchlist(
        sorted_agents=np.empty((2, agents), np.int32),
        bucket_ends=np.empty((2, _BUCKETS), np.int64),
        status=status,
    )


@inlined_by_llvm
def _bucket_of(distance: float) -> int:
    """Returns the bucket of a distance from zero. A larger distance never has a lower bucket.

    The bucket is about 8 log2(distance + 1). It is read off a float32's exponent, whose bias is
    127, and the first three bits of its mantissa.
    """
    bits = np.float32(min(distance, 2.0**63) + 1.0).view(np.int32)
    return int(bits >> 20) - 8 * 127


@inlined_by_numba
def plan_visits(watchlist: Watchlist, parity: int, radius: float) -> int:
    """Returns how many of the sorted agents to visit in this step, or -1 if a sweep is due.

    `radius` bounds how far any N q_i is from the value by which it was sorted, and `parity` is that
    of the step. A sweep is due if there is no order, or if the visits would cost more than a sweep
    or than the order's average step, or if the order has expired. The `status` is updated.
    """
    status = watchlist.status[parity]
    agents = watchlist.sorted_agents.shape[1]
    if not status["is_sorted"]:
        return -1
    in_reach = watchlist.bucket_ends[parity, _bucket_of(radius)]
    # An agent that was in reach last time may have flipped, and may have to flip back.
    visits = max(in_reach, status["last_in_reach"])
    cost = visits * status["visit_cost"]
    is_above_average = cost * status["steps_served"] > status["cost_so_far"]
    if cost > agents or is_above_average or status["cost_so_far"] > _MAX_COST_IN_SWEEPS * agents:
        # While sorting costs more than sweeping at every step would, it is tried ever more rarely.
        has_paid = status["cost_so_far"] < status["steps_served"] * agents
        status["pause_length"] = (
            0 if has_paid else min(2 * status["pause_length"] + 1, _MAX_PAUSE_IN_SWEEPS)
        )
        status["is_sorted"], status["pause_left"] = 0, status["pause_length"]
        return -1
    status["last_in_reach"] = in_reach
    status["steps_served"] += 1
    status["cost_so_far"] += cost
    return visits


@inlined_by_numba
def sort_after_sweep(
    watchlist: Watchlist, parity: int, valuations: np.ndarray, max_error: int
) -> None:
    """Sorts the agents by |`valuations`| into this parity's watchlist, unless sorting is paused.

    `valuations` may differ from the true N q_i by up to `max_error`. An agent that near to zero may
    have a spin of the other sign, so it counts as having been in reach.
    """
    status = watchlist.status[parity]
    sorted_agents = watchlist.sorted_agents[parity]
    bucket_ends = watchlist.bucket_ends[parity]
    if status["pause_left"]:
        status["pause_left"] -= 1
        return
    # `bucket_ends` first holds each bucket's size, then its start, and once it is filled its end.
    for bucket in range(_BUCKETS):
        bucket_ends[bucket] = 0
    for i in range(len(sorted_agents)):
        bucket_ends[_bucket_of(abs(valuations[i]))] += 1
    bucket_start = 0
    for bucket in range(_BUCKETS):
        bucket_ends[bucket], bucket_start = bucket_start, bucket_start + bucket_ends[bucket]
    for i in range(len(sorted_agents)):
        bucket = _bucket_of(abs(valuations[i]))
        sorted_agents[bucket_ends[bucket]] = i
        bucket_ends[bucket] += 1
    in_reach = bucket_ends[_bucket_of(max_error)]
    status["is_sorted"] = 1
    status["steps_served"] = 0
    status["last_in_reach"] = in_reach
    status["cost_so_far"] = _SORT_COST_PER_AGENT * len(sorted_agents)
