"""This module defines a claim and its evidence, and turns the two into a verdict.

`runs` is a table with one row for each simulated game, and a column for each setting and result.
Among these are the random `seed`, the control parameter `alpha`, the agents' initial bias `q0`, and
`stationary`, which says whether the game had settled. A point is a group of runs that are averaged
together, usually those that differ only in their seed. "The paper" is Heimel and Coolen's, whose
claims are tested.
"""

import math
from collections.abc import Callable, Iterable
from typing import Any, Literal, NamedTuple

import attrs
import numpy as np
import pandas as pd

from minority_game.pipeline.analysis.statistics import format_with_error

MIN_SEEDS = 3
# With fewer seeds than this, each point's error is too uncertain, so the errors are pooled.
_MIN_SEEDS_FOR_SEPARATE_ERRORS = 8
# A deviation that shrank by less than this fraction over the range of the data has levelled off.
_MIN_RELATIVE_SHRINKAGE = 0.1

Relation = Literal["=", "<=", ">", "<"]
Origin = Literal["paper", "literature", "ours"]


class Tolerance(NamedTuple):
    """Holds a tolerance that several claims share, and the reason for its size."""

    value: float
    reason: str


class Evidence(NamedTuple):
    """Holds the measurement by which a claim is judged.

    Attributes:
        measured: The measured value.
        error: Its standard error.
        lacking: Why the runs cannot decide the claim. It is empty if they can.
        unsettled: How many of the runs behind the measurement are not stationary.
        earlier: For a claim about the limit alpha -> 0, the same measurement at larger alpha.
    """

    measured: float = math.nan
    error: float = math.nan
    lacking: str = ""
    unsettled: int = 0
    earlier: float = math.nan


@attrs.frozen(kw_only=True)
class Claim:
    """Holds a testable statement, the value that it predicts, and the evidence on it.

    Attributes:
        name: A short identifier that is unique among all claims.
        where: The place in the paper, or the other source, that makes the statement.
        statement: The claim in words.
        quantity: What is measured to test it, in words.
        is_extreme: Whether the quantity is the worst, least or largest of many points. Such a
            measurement is reported as a bound, and not as a value with an error.
        predicted: The value that the claim gives for the quantity.
        relation: How the measurement must compare with the prediction. For "=" it must lie within
            the tolerance of it, and for "<=" at most the tolerance above it. For ">" and "<" it
            must lie above or below it by more than the tolerance.
        tolerance: The largest difference from the prediction that counts as no difference.
        reason: Why the tolerance has that size.
        approximate: A wider tolerance for "=" and "<=". A claim that meets only this one gets
            the verdict "approximate" in place of "fails".
        evidence: The measurement.
        origin: Who makes the claim.
        finding: The result in plain words. Claims that share a finding are counted once. If it
            is empty, the statement takes its place.
        hedge: How the paper qualifies the claim.
        is_misprint: Whether a failure is reported as a misprint in the paper.
    """

    name: str
    where: str
    statement: str
    quantity: str
    is_extreme: bool = False
    predicted: float
    relation: Relation = "="
    tolerance: float
    reason: str
    approximate: float = math.nan
    evidence: Evidence
    origin: Origin = "paper"
    finding: str = ""
    hedge: str = ""
    is_misprint: bool = False


def _compare_with_prediction(claim: Claim) -> str:
    """Returns "holds", "approximate", "fails" or "undecided", from the numbers alone.

    A claim is undecided if its measurement is within two standard errors of the limit that the
    tolerance sets.
    """
    margin = 2 * claim.evidence.error
    excess = claim.evidence.measured - claim.predicted
    if claim.relation in (">", "<"):
        excess_on_claimed_side = excess if claim.relation == ">" else -excess
        if abs(excess_on_claimed_side - claim.tolerance) <= margin:
            return "undecided"
        return "holds" if excess_on_claimed_side > claim.tolerance else "fails"
    deviation = abs(excess) if claim.relation == "=" else excess
    if deviation + margin <= claim.tolerance:
        return "holds"
    if deviation - margin <= claim.tolerance:
        return "undecided"
    return "approximate" if deviation - margin <= claim.approximate else "fails"


def judge(claim: Claim) -> tuple[str, str]:
    """Returns the verdict on a claim, and a note that says why if it is "undecided".

    The verdict must be true of the whole interval of two standard errors around the measurement.
    It is "holds", "approximate", "fails", "misprint" or "undecided". A claim about a limit stays
    undecided while its measurement is clearly nearer to the prediction than `earlier` was.
    """
    measured, error = claim.evidence.measured, claim.evidence.error
    if claim.evidence.lacking or not math.isfinite(measured + error):
        return "undecided", claim.evidence.lacking or "the runs do not cover it"
    verdict = _compare_with_prediction(claim)
    if verdict == "undecided":
        return verdict, "within two errors of the tolerance"
    at_larger_alpha = claim.evidence.earlier
    deviation = abs(measured - claim.predicted)
    shrinkage = abs(at_larger_alpha - claim.predicted) - deviation
    if verdict != "holds" and shrinkage > max(2 * error, _MIN_RELATIVE_SHRINKAGE * deviation):
        note = f"still on its way to the limit, from {at_larger_alpha:.2f} at larger alpha"
        return "undecided", note
    if verdict == "fails" and claim.is_misprint:
        return "misprint", ""
    return verdict, ""


def _verdict_row(topic: str, claim: Claim) -> dict[str, Any]:
    """Judges a claim, and returns its row in the table of verdicts."""
    verdict, note = judge(claim)
    return {
        "claim": claim.name,
        "topic": topic,
        "where": claim.where,
        "statement": claim.statement,
        "quantity": claim.quantity,
        "relation": claim.relation,
        "prediction": float(claim.predicted),
        "measurement": claim.evidence.measured,
        "error": claim.evidence.error,
        "tolerance": claim.tolerance,
        "tolerance_reason": claim.reason,
        "approximate_within": claim.approximate,
        "verdict": verdict,
        "note": note,
        "not_stationary": claim.evidence.unsettled,
        "origin": claim.origin,
        "finding": claim.finding or claim.statement,
        "hedge": claim.hedge,
        "is_extreme": claim.is_extreme,
    }


def judged(topic: str, claims: Iterable[Claim]) -> pd.DataFrame:
    """Returns a table with one row for each claim and its verdict, under the heading `topic`."""
    return pd.DataFrame(_verdict_row(topic, claim) for claim in claims)


def round_outwards(value: float, direction: Callable[[float], int], digits: int = 2) -> float:
    """Rounds a bound to `digits` significant digits. `direction` is `math.floor` or `math.ceil`."""
    last_digit_unit = 10.0 ** (math.floor(math.log10(abs(value) or 1)) - digits + 1)
    return float(f"{direction(value / last_digit_unit) * last_digit_unit:.{digits}g}")


def format_measurement(row: Any) -> str:
    """Returns the measurement in a row of the table of verdicts as text, such as "1.05 ± 0.02".

    `row` comes from `itertuples()` of a table that `judged` made, so its fields are the keys in
    `_verdict_row`.

    If `row.is_extreme`, the measurement is the worst of many points. Other seeds would pick another
    point, so its error would not repeat. It is therefore given as the bound that its verdict rests
    on, such as "within 0.07" (of zero).
    """
    if not (row.is_extreme and math.isfinite(row.measurement + row.error)):
        return format_with_error(row.measurement, row.error)
    lower = round_outwards(row.measurement - 2 * row.error, math.floor)
    upper = round_outwards(row.measurement + 2 * row.error, math.ceil)
    if row.verdict == "undecided":
        return f"{lower:g} to {upper:g}"
    if row.verdict == "holds" and row.relation == "=":
        return f"within {max(-lower, upper):g}"
    return f"above {lower:g}" if row.measurement > row.prediction else f"below {upper:g}"


def describe_unmet_minimums(runs: pd.DataFrame, **minimums: float) -> str:
    """Returns a note such as "needs agents >= 2000", or "" if the runs meet all the minimums.

    A keyword such as `min_agents=2000` gives the least value that the column `agents` may have.
    `min_window` applies to the number of measured steps, which follow the discarded `burn_in`, and
    `min_alphas` to the number of different alphas. At least `MIN_SEEDS` seeds are required too.
    """
    if runs.empty:
        return "the config has no runs for it"
    # The prefix is optional, because users' copies of the study `lags` pass keywords without it.
    minimums = {name.removeprefix("min_"): value for name, value in minimums.items()}
    actual = {name: runs[name].min() for name in minimums if name in runs}
    # A table of means over seeds has a column that counts them.
    actual["seeds"] = runs["seeds"].min() if "seeds" in runs else runs["seed"].nunique()
    if "window" in minimums:
        actual["window"] = (runs["steps"] - runs["burn_in"]).min()
    if "alphas" in minimums:
        actual["alphas"] = runs["alpha"].nunique()
    required = {"seeds": MIN_SEEDS, **minimums}
    unmet = [f"{name} >= {value:g}" for name, value in required.items() if actual[name] < value]
    return f"needs {', '.join(unmet)}" if unmet else ""


def evidence(runs: pd.DataFrame, measured: float, error: float, **minimums: float) -> Evidence:
    """Returns a value that was measured on `runs`, and its standard error, as evidence.

    `minimums` are keywords of `describe_unmet_minimums`, such as `min_agents=2000`. If the runs
    fall short of one, or have too few seeds, the evidence says so and leaves its claim undecided.
    """
    not_stationary = int(runs["stationary"].eq(False).sum()) if "stationary" in runs else 0
    return Evidence(
        measured=float(measured),
        error=float(error),
        lacking=describe_unmet_minimums(runs, **minimums),
        unsettled=not_stationary,
    )


def worst(points: pd.Series, errors: pd.Series, seeds: float = 0) -> tuple[float, float]:
    """Returns the point whose interval of two errors reaches farthest from zero, and its error.

    `points` holds each point's mean deviation from a prediction, and `errors` its standard error.
    `seeds` is the number of seeds behind each point. If it is small or not given, every point gets
    the root mean square of all the errors. The result is NaN if there are no points or one is NaN.
    """
    if points.empty or points.isna().any():
        return math.nan, math.nan
    if errors.isna().any():
        return float(max(points, key=abs)), math.nan
    point_errors = errors.to_numpy(float)
    has_enough_seeds = seeds >= _MIN_SEEDS_FOR_SEPARATE_ERRORS
    if not has_enough_seeds:
        point_errors = np.full(len(points), np.sqrt(np.mean(point_errors**2)))
    farthest = np.argmax(points.abs().to_numpy(float) + 2 * point_errors)
    return float(points.iloc[farthest]), float(point_errors[farthest])


def worst_deviation(
    runs: pd.DataFrame,
    deviation: pd.Series,
    by: tuple[str, ...] = ("alpha", "q0"),
    **minimums: float,
) -> Evidence:
    """Averages a deviation over the seeds at each point, and returns the worst point as evidence.

    Args:
        runs: A table with one row for each run.
        deviation: How far each run is from the prediction.
        by: The columns whose values define a point.
        minimums: What the runs must reach to decide the claim, such as `min_agents=2000`.
    """
    by_point = deviation.astype(float).groupby([runs[column] for column in by])
    worst_mean, error = worst(by_point.mean(), by_point.sem(), seeds=by_point.size().min())
    return evidence(runs, worst_mean, error, **minimums)
