"""This module finds the q0 above which the solution for N = infinity does not oscillate.

q0 is the agents' initial valuation, and that value of it is called the switch. sigma is the
volatility, and d is the part of the correlation of the agents' choices that has period 2.
"""

import functools
import math
from typing import Any

import attrs
import numpy as np

from minority_game.measure.observables import is_stationary
from minority_game.parameters import SolverParameters
from minority_game.studies.switch.search import (
    describe_switch,
    first_guess,
    last_oscillating_index,
    q0_at_index,
)
from minority_game.theory.solver import solve


def find_switch(run: SolverParameters, threads: int, resolution: float) -> dict[str, Any]:
    """Returns the switch, and d and sigma on either side of it, from a search with the solver.

    `run` holds the solver's settings. Its q0 is not used, and nor is `threads`, which the workflow
    passes to every job. The search bisects a grid of q0 with the spacing `resolution`, for the last
    point with a large d. All trials use the run's seed, and so the same noise.

    The keys are `switch`, `d_below`, `d_above`, `sigma_below` and `sigma_above`, which are None if
    no switch is found, and `stationary`, which says whether sigma has settled on both sides.
    """

    @functools.cache
    def solve_trial(index: int) -> dict[str, Any]:
        """Solves from q0 = index * resolution. Returns d, sigma, and whether sigma has settled."""
        solution = solve(attrs.evolve(run, q0=q0_at_index(index, resolution)))
        variance_halves = np.array_split(solution.sigma_t[run.measured] ** 2, 2)
        early_sigma, late_sigma = (math.sqrt(half.mean()) for half in variance_halves)
        drift = abs(early_sigma - late_sigma) / solution.sigma
        return {"d": solution.d, "sigma": solution.sigma, "stationary": is_stationary(drift)}

    # The search begins at the index `guess`, and its first move is `stride` indices long.
    guess, stride = first_guess(run.alpha, resolution)
    index_below = last_oscillating_index(solve_trial, resolution, guess, stride)
    return describe_switch(solve_trial, index_below, resolution)
