"""One row per solution and per run."""

import pandas as pd

from minority_game.pipeline.analysis.gather import Rows, solver_beside_simulation


def response(runs: Rows) -> pd.DataFrame:
    shared = ["alpha", "seed", "steps", "burn_in", "k"]
    solved = pd.DataFrame([row for row in runs if "samples" in row])
    played = pd.DataFrame([row for row in runs if "agents" in row])
    return solver_beside_simulation(
        solved[[*shared, "samples", "k_earlier", "inverse"]], played[[*shared, "agents", "p"]]
    )
