"""This module tabulates the integrated response k.

k says how far a small, steady field on an agent's valuation moves its mean choice of strategy.
`Rows` is a list with one dictionary of settings and results for each run.
"""

import pandas as pd

from minority_game.pipeline.analysis.gather import Rows, solver_beside_simulation


def response(runs: Rows) -> pd.DataFrame:
    """Returns one row for each solution and each game. The column `source` says which it is.

    A solution comes from the solver for infinitely many agents, and only it has the setting
    `samples`. Its k is the mean row sum of the response matrix G(t, t') over the measured times t.
    `k_earlier` is the same mean over times half as large, to show whether k still grows, and
    `inverse` is the mean row sum of (1 + G)^-1.
    """
    shared_columns = ["alpha", "seed", "steps", "burn_in", "k"]
    solver_runs = pd.DataFrame([run for run in runs if "samples" in run])
    game_runs = pd.DataFrame([run for run in runs if "agents" in run])
    return solver_beside_simulation(
        solver_runs[[*shared_columns, "samples", "k_earlier", "inverse"]],
        game_runs[[*shared_columns, "agents", "p"]],
    )
