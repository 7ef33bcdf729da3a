"""One row per entry (t, t') of C, G and Xi."""

import itertools

import pandas as pd

from minority_game.pipeline.analysis.gather import Rows, solver_beside_simulation, with_errors
from minority_game.pipeline.analysis.statistics import over_seeds

_MATRICES = ["correlation", "response", "volatility_matrix"]
_KEYS = ["alpha", "q0"]


def _entries(rows: Rows, matrices: list[str]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            **{key: row[key] for key in _KEYS},
            "t": t,
            "t_prime": u,
            **{name: row[name][t][u] for name in matrices},
            **{name: row[name][t] for name in with_errors(["sigma_t"]) if name in row},
        }
        for row in rows
        for t, u in itertools.product(range(row["steps"]), repeat=2)
    )


def transient(runs: Rows) -> pd.DataFrame:
    solved = _entries([row for row in runs if "samples" in row], with_errors(_MATRICES))
    played = _entries([row for row in runs if "agents" in row], _MATRICES)
    means = over_seeds(played, [*_KEYS, "t", "t_prime"], [*_MATRICES, "sigma_t"])
    return solver_beside_simulation(solved, means)
