"""Claims about the effective single-agent process."""

import numpy as np
import pandas as pd

from minority_game.pipeline.analysis.predictions import DYNAMICS, PAPER_SCALE
from minority_game.pipeline.analysis.verdict import Claim, Evidence, evidence, judged, worst
from minority_game.studies.solver.plan import SCATTERS_BELOW


def _against_solver(rows: pd.DataFrame) -> Evidence:
    solved, played = (rows[rows["source"] == source] for source in ("solver", "simulation"))
    pairs = played.merge(solved, on=["alpha", "q0"], suffixes=("", "_solver"))
    deviation = pairs["sigma"] / pairs["sigma_solver"] - 1
    errors = np.hypot(pairs["sigma_error"], pairs["sigma_error_solver"]) / pairs["sigma_solver"]
    farthest = worst(deviation, errors, pairs["seeds"].min())
    # Equal windows need no stationary state.
    return evidence(pairs, *farthest, agents=PAPER_SCALE["agents"])._replace(unsettled=0)


def claims(dmft: pd.DataFrame, ensembles: pd.DataFrame) -> pd.DataFrame:
    return judged(
        DYNAMICS,
        (
            Claim(
                f"single_agent_{name}_alpha",
                "eq:singleagent, eq:results_of_appendix",
                f"The single-agent process gives sigma, at {name} alpha",
                f"worst sigma / solver - 1, {scope}",
                0,
                0.02,
                "a little over 1/sqrt(N), with equal time windows",
                _against_solver(table.query(scope)),
                approximate=0.1,
                finding="The single-agent process gives sigma",
            )
            for name, table, scope in (
                ("large", dmft, f"alpha >= {SCATTERS_BELOW}"),
                ("small", ensembles, f"alpha < {SCATTERS_BELOW}"),
            )
        ),
    )
