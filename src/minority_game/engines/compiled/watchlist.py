"""Decides which agents can possibly have flipped, so that the others need not be looked at.

Since a full sweep, N q_i has moved by 2 xi_i . v, where v sums the bids since. By
Cauchy-Schwarz that is at most 2 |xi_i| |v|. With the agents sorted by |N q_i| at that sweep,
those within reach of zero are a prefix. The bound is rigorous, so skipping changes no spin.
"""

from typing import NamedTuple

import numpy as np

from minority_game.machine.jit import helper, template

BUCKETS = 8 * 66
# Costs are counted in agents swept. This is the cost of sorting one.
_SORT = 2
# An order made during a transient may stay poor without getting worse, so each one expires.
_BUDGET = 10
_LONGEST_PAUSE = 64

_PLAN = np.dtype(
    [
        ("visit", np.int64),  # the cost of one
        ("sorted", np.int64),
        ("age", np.int64),  # steps served by this order
        ("spent", np.int64),  # its cost so far
        ("reach", np.int64),  # agents in reach at the last step
        ("pause", np.int64),  # sweeps to go without sorting, after a sort that did not pay
        ("wait", np.int64),  # those still to go
    ]
)


class Watchlist(NamedTuple):
    """Indexed by the parity of t first. `ends[b]` counts the agents in buckets up to b."""

    order: np.ndarray
    ends: np.ndarray
    plan: np.ndarray


def new_watchlist(agents: int, visit_cost: int) -> Watchlist:
    order, ends = np.empty((2, agents), np.int32), np.empty((2, BUCKETS), np.int64)
    plan = np.zeros(2, _PLAN)
    plan["visit"] = visit_cost
    return Watchlist(order, ends, plan)


@helper
def _bucket(distance: float) -> int:
    """Eight buckets per doubling, read off a float's leading bits. It never decreases."""
    bits = np.float32(min(distance, 2.0**63) + 1.0).view(np.int32)
    return int(bits >> 20) - 8 * 127


@template
def agents_in_reach(watch: Watchlist, parity: int, radius: float) -> int:
    """How many agents of the sorted order to visit, or -1 when a full sweep is due."""
    plan, agents = watch.plan[parity], watch.order.shape[1]
    if not plan["sorted"]:
        return -1
    reach = watch.ends[parity, _bucket(radius)]
    # Whoever was in reach last time may have flipped, and may have to flip back.
    visits = max(reach, plan["reach"])
    cost = visits * plan["visit"]
    dearer_than_average = cost * plan["age"] > plan["spent"]
    if cost > agents or dearer_than_average or plan["spent"] > _BUDGET * agents:
        # When sorting does not pay, try it ever more rarely.
        has_paid = plan["spent"] < plan["age"] * agents
        plan["pause"] = 0 if has_paid else min(2 * plan["pause"] + 1, _LONGEST_PAUSE)
        plan["sorted"], plan["wait"] = 0, plan["pause"]
        return -1
    plan["reach"] = reach
    plan["age"] += 1
    plan["spent"] += cost
    return visits


@template
def after_sweep(watch: Watchlist, parity: int, valuations: np.ndarray, slack: int) -> None:
    """Sorts the agents by their distance from zero (a counting sort), unless it is paused.

    Within `slack` of zero, an agent's spin may not be the sign of its valuation here.
    """
    plan, order, ends = watch.plan[parity], watch.order[parity], watch.ends[parity]
    if plan["wait"]:
        plan["wait"] -= 1
        return
    for bucket in range(BUCKETS):
        ends[bucket] = 0
    for i in range(len(order)):
        ends[_bucket(abs(valuations[i]))] += 1
    before = 0
    for bucket in range(BUCKETS):
        ends[bucket], before = before, before + ends[bucket]
    for i in range(len(order)):
        bucket = _bucket(abs(valuations[i]))
        order[ends[bucket]] = i
        ends[bucket] += 1
    plan["sorted"], plan["age"], plan["reach"] = 1, 0, ends[_bucket(slack)]
    plan["spent"] = _SORT * len(order)
