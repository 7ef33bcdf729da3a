"""This module tabulates the correlation C, the response G and the volatility matrix Xi.

C is the correlation of the agents' choices, G is their response to a small field, and Xi is the
covariance of the total bid. Each is a matrix over pairs of times (t, t'), from a simulated game or
from the solver for infinitely many agents. alpha is the number of values of the information per
agent, and q0 is the agents' initial bias.

`Rows` is a list with one dictionary of settings and results for each run. `with_errors` adds
NAME_error, the column of its standard error, after each NAME in a list.
"""

import itertools

import pandas as pd

from minority_game.pipeline.analysis.gather import Rows, solver_beside_simulation, with_errors
from minority_game.pipeline.analysis.statistics import over_seeds

_MATRIX_NAMES = ["correlation", "response", "volatility_matrix"]
_GRID_KEYS = ["alpha", "q0"]


def _tabulate_entries(runs: Rows, matrix_names: list[str]) -> pd.DataFrame:
    """Returns one row for each run and pair of times (t, t'), with those entries of the matrices.

    A row also has the volatility sigma(t), and its error if the run has one.
    """
    return pd.DataFrame(
        {
            **{key: run[key] for key in _GRID_KEYS},
            "t": t,
            "t_prime": t_prime,
            **{name: run[name][t][t_prime] for name in matrix_names},
            **{name: run[name][t] for name in with_errors(["sigma_t"]) if name in run},
        }
        for run in runs
        for t, t_prime in itertools.product(range(run["steps"]), repeat=2)
    )


def transient(runs: Rows) -> pd.DataFrame:
    """Returns the entries of the solver's matrices, and below them the games' means over seeds.

    The column `source` says "solver" or "simulation". Only the solver's runs have the setting
    `samples`, and only the games have `agents`. The games' errors are those of their means, and
    `seeds` counts the games behind each mean.
    """
    solver_runs = [run for run in runs if "samples" in run]
    game_runs = [run for run in runs if "agents" in run]
    solver_entries = _tabulate_entries(solver_runs, with_errors(_MATRIX_NAMES))
    game_entries = _tabulate_entries(game_runs, _MATRIX_NAMES)
    game_means = over_seeds(
        game_entries, keys=[*_GRID_KEYS, "t", "t_prime"], values=[*_MATRIX_NAMES, "sigma_t"]
    )
    return solver_beside_simulation(solver_entries, game_means)
