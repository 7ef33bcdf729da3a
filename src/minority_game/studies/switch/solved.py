"""The switch of the N = infinity process."""

import functools
import math
from typing import Any

import attrs
import numpy as np

from minority_game.measure.observables import is_stationary
from minority_game.parameters import SolverParameters
from minority_game.studies.switch.search import first_guess, q0_at, report, search
from minority_game.theory.solver import solve


def solved_switch(run: SolverParameters, threads: int, resolution: float) -> dict[str, Any]:
    """With the same noise at every q0."""

    @functools.cache
    def probe(n: int) -> dict[str, Any]:
        solution = solve(attrs.evolve(run, q0=q0_at(n, resolution)))
        late = np.array_split(solution.sigma_t[run.measured] ** 2, 2)
        first, second = (math.sqrt(half.mean()) for half in late)
        settled = is_stationary(abs(first - second) / solution.sigma)
        return {"d": solution.d, "sigma": solution.sigma, "stationary": settled}

    return report(probe, search(probe, resolution, *first_guess(run.alpha, resolution)), resolution)
