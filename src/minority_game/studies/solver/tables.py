"""This module tabulates the solver beside the game, both measured over the same steps.

The solver samples the dynamical mean-field theory, which is the game at N = infinity. Only its runs
have the setting `samples`. N agents react to p values of the information, alpha is p / N, and q0 is
their initial valuation. `OBSERVABLES` names the steady and the oscillating part (c and d) of the
correlation of their choices, the share phi who never switch, and the volatility sigma.
`with_errors` adds NAME_error after each NAME.

`Rows` is a list with one dictionary of settings and results for each run, and `flat` turns it into
a table with a column for each key.
"""

import pandas as pd

from minority_game import theory
from minority_game.pipeline.analysis.gather import (
    OBSERVABLES,
    Rows,
    flat,
    solver_beside_simulation,
    with_errors,
)
from minority_game.pipeline.analysis.statistics import over_seeds


def dmft(runs: Rows) -> pd.DataFrame:
    """Returns two rows for each alpha and q0: the solver's, and the games' mean over seeds.

    The column `source` says "solver" or "simulation". The solver's row also has its warnings, and
    `sigma_approx`, the paper's approximate formula for the stationary sigma.
    """
    point_columns = ["alpha", "q0", "steps", "burn_in"]
    solutions = pd.DataFrame([run for run in runs if "samples" in run])
    solutions["warnings"] = solutions["warnings"].map("; ".join)
    solutions["sigma_approx"] = theory.stationary(solutions["alpha"]).sigma_approx
    solver_columns = ["samples", *with_errors(OBSERVABLES), "sigma_approx", "warnings"]
    game_runs = flat([run for run in runs if "agents" in run])
    game_means = over_seeds(game_runs, keys=[*point_columns, "agents", "p"], values=OBSERVABLES)
    return solver_beside_simulation(solutions[[*point_columns, *solver_columns]], game_means)


def dmft_ensembles(runs: Rows) -> pd.DataFrame:
    """Returns the table of `dmft` at small alpha, where each game is repeated on many seeds."""
    return dmft(runs)
