"""A claim, its evidence, and the one rule that turns them into a verdict."""

import math
import re
from collections.abc import Iterable
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from minority_game.pipeline.analysis.statistics import with_error

FEWEST_SEEDS = 3
# With fewer seeds than this, a point's own error is too uncertain, and all points share one.
_SEEDS_FOR_OWN_ERROR = 8
# A miss that shrank by less than this share over the range of the data has levelled off.
_STILL_CLOSING = 0.1


class Evidence(NamedTuple):
    measured: float = math.nan
    error: float = math.nan
    lacking: str = ""  # why these data cannot decide the claim
    unsettled: int = 0  # how many of the runs behind it are not stationary
    earlier: float = math.nan  # for a law of a limit: the same measurement, farther from it


class Claim(NamedTuple):
    name: str
    where: str
    statement: str
    quantity: str
    predicted: float
    tolerance: float
    reason: str
    evidence: Evidence
    # Beyond the tolerance but within this, a claim is approximate.
    approximate: float = math.nan
    relation: Literal["=", "<=", ">", "<"] = "="
    origin: Literal["paper", "literature", "ours"] = "paper"
    finding: str = ""  # in plain words; rows that share it count once. By default, the statement
    hedge: str = ""  # how the paper qualifies the claim
    is_misprint: bool = False


def _compare(claim: Claim) -> str:
    margin, excess = 2 * claim.evidence.error, claim.evidence.measured - claim.predicted
    if claim.relation in (">", "<"):
        excess *= 1 if claim.relation == ">" else -1
        if abs(excess - claim.tolerance) <= margin:
            return "undecided"
        return "holds" if excess > claim.tolerance else "fails"
    miss = abs(excess) if claim.relation == "=" else excess
    if miss + margin <= claim.tolerance:
        return "holds"
    if miss - margin <= claim.tolerance:
        return "undecided"
    return "approximate" if miss - margin <= claim.approximate else "fails"


def judge(claim: Claim) -> tuple[str, str]:
    """The verdict, from the whole interval of two standard errors, and why if it is undecided.

    For ">", the measurement must exceed the prediction by more than the tolerance, and for
    "<" fall short of it by as much.
    """
    measured, error, lacking, _, earlier = claim.evidence
    if lacking or not math.isfinite(measured + error):
        return "undecided", lacking or "the runs do not cover it"
    if (result := _compare(claim)) == "undecided":
        return result, "within two errors of the tolerance"
    miss = abs(measured - claim.predicted)
    approach = abs(earlier - claim.predicted) - miss
    if result != "holds" and approach > max(2 * error, _STILL_CLOSING * miss):
        return "undecided", f"still on its way to the limit, from {earlier:.2f} at larger alpha"
    return "misprint" if result == "fails" and claim.is_misprint else result, ""


def _row(topic: str, claim: Claim) -> dict[str, Any]:
    found, (result, note) = claim.evidence, judge(claim)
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
        "origin": claim.origin,
        "finding": claim.finding or claim.statement,
        "hedge": claim.hedge,
        "is_extreme": bool(re.search(r"\bworst\b|^least|^largest", claim.quantity)),
    }


def judged(topic: str, claims: Iterable[Claim]) -> pd.DataFrame:
    return pd.DataFrame(_row(topic, claim) for claim in claims)


def outwards(value: float, direction: Any, digits: int = 2) -> float:
    """To so many digits, rounded by `math.floor` or `math.ceil`."""
    unit = 10.0 ** (math.floor(math.log10(abs(value) or 1)) - digits + 1)
    return float(f"{direction(value / unit) * unit:.{digits}g}")


def stated(row: Any) -> str:
    """The measurement of a row of `judged`, in words.

    The extreme of many points is another point on other seeds. So it has no error that would
    repeat, and is given as the bound that its verdict rests on.
    """
    if not (row.is_extreme and math.isfinite(row.measurement + row.error)):
        return with_error(row.measurement, row.error)
    low = outwards(row.measurement - 2 * row.error, math.floor)
    high = outwards(row.measurement + 2 * row.error, math.ceil)
    if row.verdict == "undecided":
        return f"{low:g} to {high:g}"
    if row.verdict == "holds" and row.relation == "=":
        return f"within {max(-low, high):g}"
    return f"above {low:g}" if row.measurement > row.prediction else f"below {high:g}"


def shortcomings(runs: pd.DataFrame, **least: float) -> str:
    """What these runs lack, given a least value for columns. `window` and `alphas` count too."""
    if runs.empty:
        return "the config has no runs for it"
    have = {name: runs[name].min() for name in least if name in runs}
    have["seeds"] = runs["seeds"].min() if "seeds" in runs else runs["seed"].nunique()
    if "window" in least:
        have["window"] = (runs["steps"] - runs["burn_in"]).min()
    if "alphas" in least:
        have["alphas"] = runs["alpha"].nunique()
    needs = {"seeds": FEWEST_SEEDS, **least}
    unmet = [f"{name} >= {value:g}" for name, value in needs.items() if have[name] < value]
    return f"needs {', '.join(unmet)}" if unmet else ""


def evidence(runs: pd.DataFrame, measured: float, error: float, **least: float) -> Evidence:
    unsettled = int(runs["stationary"].eq(False).sum()) if "stationary" in runs else 0
    return Evidence(float(measured), float(error), shortcomings(runs, **least), unsettled)


def worst(points: pd.Series, errors: pd.Series, seeds: float = 0) -> tuple[float, float]:
    """The point whose interval reaches farthest from zero, and its error."""
    if points.empty or points.isna().any():
        return math.nan, math.nan
    if errors.isna().any():
        return float(max(points, key=abs)), math.nan
    spread = errors.to_numpy(float)
    if not seeds >= _SEEDS_FOR_OWN_ERROR:
        spread = np.full(len(points), np.sqrt(np.mean(spread**2)))
    farthest = np.argmax(points.abs().to_numpy(float) + 2 * spread)
    return float(points.iloc[farthest]), float(spread[farthest])


def worst_deviation(
    runs: pd.DataFrame, deviation: pd.Series, by: tuple[str, ...] = ("alpha", "q0"), **least: float
) -> Evidence:
    """The worst seed mean of a deviation per run, over the points that `by` tells apart."""
    points = deviation.astype(float).groupby([runs[key] for key in by])
    return evidence(runs, *worst(points.mean(), points.sem(), points.size().min()), **least)
