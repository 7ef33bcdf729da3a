"""Joins the claims of all studies in one table, and reduces them to findings.

A claim is one test with its verdict. A finding is a statement that one or several claims test,
for instance from several starts of the game. A claim's origin says who makes it.
"""

import pandas as pd

VERDICTS = ("holds", "approximate", "fails", "misprint", "undecided")
ORIGINS = ("paper", "literature", "ours")
_VERDICTS_WORST_FIRST = ("misprint", "fails", "approximate", "undecided", "holds")


def claims(**studies: pd.DataFrame) -> pd.DataFrame:
    """Concatenates the studies' tables of claims, grouped by topic in order of appearance.

    Each keyword is a study's name, and its table has one row for each claim. The `topic` is the
    heading under which a claim is listed.
    """
    table = pd.concat(studies.values(), ignore_index=True)
    topics = list(table["topic"].unique())
    return table.sort_values("topic", key=lambda topic: topic.map(topics.index), kind="stable")


def worst_claim_per_finding(claims: pd.DataFrame) -> pd.DataFrame:
    """Returns one claim for each finding: the one with the worst verdict.

    `claims` has one row per claim. The same finding from two origins counts as two. Among equal
    verdicts it takes the claim whose measurement misses its prediction by the most tolerances. Only
    a claim whose `relation` is "=" has such a miss, as the others predict a bound.
    """
    miss = (claims["measurement"] - claims["prediction"]).abs() / claims["tolerance"]
    miss = miss.where(claims["relation"] == "=").fillna(0)
    tie_breaker = 1 / (2 + miss)  # This is at most 1/2, so it never outweighs a verdict.
    rank = claims["verdict"].map(_VERDICTS_WORST_FIRST.index) + tie_breaker
    return claims.loc[rank.groupby([claims["origin"], claims["finding"]], sort=False).idxmin()]
