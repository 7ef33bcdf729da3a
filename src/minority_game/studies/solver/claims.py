"""This module judges the claim that the effective single-agent process gives the game's sigma.

The solver samples that process, which describes the game at N = infinity agents. sigma is the
volatility, alpha the control parameter, and q0 the agents' initial bias. A table of `means` has two
rows for each alpha and q0, each with `sigma` and `sigma_error`. Their `source` is "solver", or
"simulation" for the mean over the games of all seeds.

A `Claim` compares its `Evidence`, a measured value with a standard error, with `predicted`, to
within `tolerance` or the wider `approximate`. Runs that fall short of a `min_...` keyword leave the
claim undecided.
"""

import numpy as np
import pandas as pd

from minority_game.pipeline.analysis.predictions import DYNAMICS, PAPER_SCALE
from minority_game.pipeline.analysis.verdict import Claim, Evidence, evidence, judged, worst
from minority_game.studies.solver.plan import USE_ENSEMBLES_BELOW_ALPHA


def _worst_deviation_from_solver(means: pd.DataFrame) -> Evidence:
    """Returns the worst simulated sigma / solved sigma - 1, over all pairs of alpha and q0.

    The worst is the one whose interval of two errors reaches farthest from zero. The column `seeds`
    counts the games behind a mean. If they are few, `worst` pools the errors of all pairs.
    """
    solved = means[means["source"] == "solver"]
    simulated = means[means["source"] == "simulation"]
    pairs = simulated.merge(solved, on=["alpha", "q0"], suffixes=("", "_solver"))
    deviations = pairs["sigma"] / pairs["sigma_solver"] - 1
    errors = np.hypot(pairs["sigma_error"], pairs["sigma_error_solver"]) / pairs["sigma_solver"]
    deviation, error = worst(deviations, errors, seeds=pairs["seeds"].min())
    # Both are measured over the same steps, so neither has to be stationary. That is why the count
    # of runs that are not, `unsettled`, is set to 0.
    return evidence(pairs, deviation, error, min_agents=PAPER_SCALE["agents"])._replace(unsettled=0)


def _same_sigma_claim(*, range_name: str, alpha_condition: str, means: pd.DataFrame) -> Claim:
    """Returns the claim that solver and game agree in the rows that meet `alpha_condition`.

    `alpha_condition` is a pandas query such as "alpha >= 0.5". `range_name` is the word for that
    range in the claim's texts, "large" or "small".

    `where` gives the labels of the paper's equations. `is_extreme` has the measurement reported as
    a bound, since it is the worst of many. Claims with the same `finding` count as one result.
    """
    return Claim(
        name=f"single_agent_{range_name}_alpha",
        where="eq:singleagent, eq:results_of_appendix",
        statement=f"The single-agent process gives sigma, at {range_name} alpha",
        quantity=f"worst sigma / solver - 1, {alpha_condition}",
        is_extreme=True,
        predicted=0,
        tolerance=0.02,
        reason="a little over 1/sqrt(N), with equal time windows",
        approximate=0.1,
        evidence=_worst_deviation_from_solver(means.query(alpha_condition)),
        finding="The single-agent process gives sigma",
    )


def claims(dmft: pd.DataFrame, ensembles: pd.DataFrame) -> pd.DataFrame:
    """Returns the table of this study's verdicts.

    Args:
        dmft: The solver's results, and the game's means over seeds.
        ensembles: The same with many more and larger games. It is used at small alpha.
    """
    large_alpha_claim = _same_sigma_claim(
        range_name="large", alpha_condition=f"alpha >= {USE_ENSEMBLES_BELOW_ALPHA}", means=dmft
    )
    small_alpha_claim = _same_sigma_claim(
        range_name="small", alpha_condition=f"alpha < {USE_ENSEMBLES_BELOW_ALPHA}", means=ensembles
    )
    return judged(topic=DYNAMICS, claims=[large_alpha_claim, small_alpha_claim])
