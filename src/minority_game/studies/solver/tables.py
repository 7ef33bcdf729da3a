"""The solver, and seed means of simulations, over the same window."""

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
    keys = ["alpha", "q0", "steps", "burn_in"]
    solved = pd.DataFrame([row for row in runs if "samples" in row])
    solved["warnings"] = solved["warnings"].map("; ".join)
    solved["sigma_approx"] = theory.stationary(solved["alpha"]).sigma_approx
    columns = [*keys, "samples", *with_errors(OBSERVABLES), "sigma_approx", "warnings"]
    played = flat([row for row in runs if "agents" in row])
    means = over_seeds(played, [*keys, "agents", "p"], OBSERVABLES)
    return solver_beside_simulation(solved[columns], means)


def dmft_ensembles(runs: Rows) -> pd.DataFrame:
    return dmft(runs)
