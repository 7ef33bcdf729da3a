"""Solves the dynamical mean-field theory (DMFT), which holds for N = infinity agents, as a job.

It is apart from `playing`, so that an edit to the solver leaves the games' runs current, and the
other way round.
"""

from typing import Any

from minority_game.parameters import SolverParameters
from minority_game.theory.solver import solve


def solve_dmft(run: SolverParameters, threads: int, matrices: bool) -> dict[str, Any]:
    """Returns the solution for the settings `run` as a dictionary. It ignores `threads`.

    With `matrices`, that includes the functions of two times, such as correlation and response.
    """
    return solve(run).as_dict(matrices=matrices)
