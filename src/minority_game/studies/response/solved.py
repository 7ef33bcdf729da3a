"""The sums over the past of G and of (1 + G)^-1, at N = infinity."""

from typing import Any

import numpy as np

from minority_game.parameters import SolverParameters
from minority_game.theory.solver import solve


def row_sums(run: SolverParameters, threads: int) -> dict[str, Any]:
    """Each is a mean over an even number of rows, because the sums alternate below alpha_c."""
    response, late = solve(run).response, run.measured
    sums, inverse = response.sum(axis=1), np.zeros(run.steps)
    for t in range(run.steps):  # (1 + G) inverse = 1, by forward substitution
        inverse[t] = 1 - np.sum(response[t, :t] * inverse[:t])
    half = slice(late.start // 2, late.start // 2 + max(2, (late.stop - late.start) // 4 * 2))
    return {"k": sums[late].mean(), "k_earlier": sums[half].mean(), "inverse": inverse[late].mean()}
