"""The table of all claims, and the findings that they add up to."""

import pandas as pd

VERDICTS = ("holds", "approximate", "fails", "misprint", "undecided")
ORIGINS = ("paper", "literature", "ours")
_WORST_FIRST = ("misprint", "fails", "approximate", "undecided", "holds")


def claims(**studies: pd.DataFrame) -> pd.DataFrame:
    table = pd.concat(studies.values(), ignore_index=True)
    topics = list(table["topic"].unique())
    return table.sort_values("topic", key=lambda topic: topic.map(topics.index), kind="stable")


def findings(claims: pd.DataFrame) -> pd.DataFrame:
    """For each finding, the row with the worst verdict, and among those with the largest miss."""
    miss = (claims["measurement"] - claims["prediction"]).abs() / claims["tolerance"]
    miss = miss.where(claims["relation"] == "=").fillna(0)
    rank = claims["verdict"].map(_WORST_FIRST.index) + 1 / (2 + miss)
    return claims.loc[rank.groupby([claims["origin"], claims["finding"]], sort=False).idxmin()]
