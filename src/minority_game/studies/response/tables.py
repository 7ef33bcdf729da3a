"""This module tabulates the integrated response k."""

import pandas as pd

from minority_game.pipeline.analysis.gather import Rows, solver_beside_simulation


def response(runs: Rows) -> pd.DataFrame:
    """Returns one row for each solution and each game. The column `source` says which it is."""
    shared_columns = ["alpha", "seed", "steps", "burn_in", "k"]
    solver_runs = pd.DataFrame([run for run in runs if "samples" in run])
    game_runs = pd.DataFrame([run for run in runs if "agents" in run])
    return solver_beside_simulation(
        solver_runs[[*shared_columns, "samples", "k_earlier", "inverse"]],
        game_runs[[*shared_columns, "agents", "p"]],
    )
