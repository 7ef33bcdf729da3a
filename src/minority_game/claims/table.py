"""The table of claims: one row each, with its verdict."""

import math
from typing import Any

import pandas as pd

from minority_game.claims import dynamics, games, small_alpha, stationary, switch
from minority_game.claims.verdict import Claim, verdict


def _row(topic: str, claim: Claim) -> dict[str, Any]:
    found, result = claim.evidence, verdict(claim)
    note = found.lacking
    if result == "undecided" and not note:
        measurable = math.isfinite(found.measured + found.error)
        note = "within two errors of the tolerance" if measurable else "the runs do not cover it"
    return {
        "claim": claim.name,
        "topic": topic,
        "where": claim.where,
        "statement": claim.statement,
        "quantity": claim.quantity,
        "relation": claim.relation,
        "prediction": float(claim.predicted),
        "measurement": found.measured,
        "error": found.error,
        "tolerance": claim.tolerance,
        "tolerance_reason": claim.reason,
        "approximate_within": claim.approximate,
        "verdict": result,
        "note": note,
        "not_stationary": found.unsettled,
    }


def claims_table(tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
    topics = {
        "The stationary state": stationary.claims(
            tables["runs"], tables["critical"], tables["lags"]
        ),
        "The dynamics": dynamics.claims(tables["onset"], tables["dmft"]),
        "The critical valuation": switch.claims(tables["switch_runs"]),
        "Small alpha": small_alpha.claims(tables["limit_runs"]),
        "The other games": games.claims(tables["game_runs"]),
    }
    return pd.DataFrame(_row(topic, claim) for topic, claims in topics.items() for claim in claims)
