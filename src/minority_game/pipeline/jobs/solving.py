"""Runs the solver for N = infinity as a job.

It is apart from `playing`, so that an edit to the solver leaves the games' runs current, and the
other way round.
"""

from typing import Any

from minority_game.parameters import SolverParameters
from minority_game.theory.solver import solve


def solve_dmft(run: SolverParameters, threads: int, matrices: bool) -> dict[str, Any]:
    """Returns one solution, with its matrices if `matrices` is true. It ignores `threads`."""
    return solve(run).as_dict(matrices=matrices)
