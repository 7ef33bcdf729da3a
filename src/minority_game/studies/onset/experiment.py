"""This module measures the thaw, in which agents leave the strategy that they started on.

`run` holds the settings of one game, which has N agents and p values of the information. An agent's
spin, +1 or -1, says which of its two strategies it plays.
"""

from typing import Any

import numpy as np

from minority_game.engines.building import set_up_batch
from minority_game.parameters import Parameters


def measure_thaw(run: Parameters, threads: int) -> dict[str, Any]:
    """Plays one game, and returns how many agents switch strategy and how soon.

    `share` is the share of agents who ever switch, and `half_time` is the time, interpolated
    between steps, by which half of those have. `c20` and `c21` are the correlations of the spins
    at t = 2 with those at t = 0 and t = 1. The engine that plays may use `threads` threads.
    """
    _, engine = set_up_batch(run, threads)
    early_spins: list[np.ndarray] = []
    has_switched = np.zeros(run.agents, bool)
    share_by_step = []
    for t in range(run.steps):
        engine.advance(1)  # This plays one step.
        spins = engine.spins()
        if t < 3:
            early_spins.append(spins)
        has_switched |= spins != early_spins[0]
        share_by_step.append(np.count_nonzero(has_switched) / run.agents)

    final_share = share_by_step[-1]
    first_step_past_half = int(np.searchsorted(share_by_step, final_share / 2))
    crossing = slice(max(0, first_step_past_half - 1), first_step_past_half + 1)
    half_time = np.interp(final_share / 2, share_by_step[crossing], range(run.steps)[crossing])
    return {
        "p": run.p,
        "c20": float(np.mean(early_spins[2] * early_spins[0])),
        "c21": float(np.mean(early_spins[2] * early_spins[1])),
        "share": final_share,
        "half_time": float(half_time),
    }
