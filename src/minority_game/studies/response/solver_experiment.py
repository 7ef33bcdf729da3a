"""This module measures the integrated response at N = infinity, from the solver's matrix G.

G(t, t') says how an agent's mean choice at time t responds to a field on its valuation at t'. `run`
holds the solver's settings, and `run.measured` is the slice of steps after the burn-in. The
workflow passes `threads` to every job, but the one here ignores it.
"""

from typing import Any

import numpy as np

from minority_game.parameters import SolverParameters
from minority_game.theory.solver import solve


def measure_row_sums(run: SolverParameters, threads: int) -> dict[str, Any]:
    """Returns the sums over all earlier times of the response matrix G and of (1 + G)^-1.

    The integrated response `k` is the mean row sum of G in the measured window, and `inverse` is
    that of (1 + G)^-1. `k_earlier` is k at times half as large, which shows whether k still grows.
    Each is a mean over an even number of rows, because the sums alternate in an oscillating market.
    """
    response = solve(run).response
    row_sums = response.sum(axis=1)
    # The row sums of (1 + G)^-1 solve (1 + G) x = 1. G is causal, so forward substitution works.
    inverse_row_sums = np.zeros(run.steps)
    for t in range(run.steps):
        inverse_row_sums[t] = 1 - np.sum(response[t, :t] * inverse_row_sums[:t])

    window = run.measured
    earlier_start = window.start // 2
    earlier_length = max(2, (window.stop - window.start) // 4 * 2)
    return {
        "k": row_sums[window].mean(),
        "k_earlier": row_sums[earlier_start : earlier_start + earlier_length].mean(),
        "inverse": inverse_row_sums[window].mean(),
    }
