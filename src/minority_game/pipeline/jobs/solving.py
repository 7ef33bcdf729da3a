"""The solver as a job. It stands apart from the games, so that an edit to one spares the other."""

from typing import Any

from minority_game.parameters import SolverParameters
from minority_game.theory.solver import solve


def solution(run: SolverParameters, threads: int, matrices: bool) -> dict[str, Any]:
    return solve(run).as_dict(matrices=matrices)
