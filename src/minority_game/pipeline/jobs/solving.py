"""Solves the dynamical mean-field theory (DMFT), which holds for N = infinity agents, as a job.

A stored result is computed again when its code changes. This module is apart from `playing`, which
simulates games, so that an edit to the solver repeats no game, and the other way round.
"""

from typing import Any

from minority_game.parameters import SolverParameters
from minority_game.theory.solver import solve


def solve_dmft(run: SolverParameters, threads: int, matrices: bool) -> dict[str, Any]:
    """Returns the solution for the settings `run` as a dictionary.

    With `matrices`, that includes the functions of two times, such as correlation and response.
    The workflow passes `threads` to every job, but this one ignores it.
    """
    return solve(run).as_dict(matrices=matrices)
