"""A claim, its evidence, and the one rule that turns them into a verdict."""

import math
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

FEWEST_SEEDS = 3


class Evidence(NamedTuple):
    measured: float = math.nan
    error: float = math.nan
    lacking: str = ""  # why these data cannot decide the claim
    unsettled: int = 0  # how many of the runs behind it are not stationary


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
    relation: Literal["=", "<=", ">"] = "="


def verdict(claim: Claim) -> str:
    """Compares the measurement, give or take two standard errors, with the tolerance.

    A claim holds only if the error is small enough for it to have failed. For ">", the
    measurement must exceed the prediction by more than the tolerance.
    """
    measured, error, lacking, _ = claim.evidence
    margin, excess = 2 * error, measured - claim.predicted
    if lacking or not math.isfinite(excess + margin):
        return "undecided"
    if claim.relation == ">":
        if abs(excess - claim.tolerance) <= margin:
            return "undecided"
        return "holds" if excess > claim.tolerance else "fails"
    miss = abs(excess) if claim.relation == "=" else excess
    if miss <= claim.tolerance and margin <= claim.tolerance + max(0, -miss):
        return "holds"
    if miss - margin <= claim.tolerance:
        return "undecided"
    return "approximate" if miss - margin <= claim.approximate else "fails"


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


def worst(points: pd.Series, errors: pd.Series) -> tuple[float, float]:
    """The value farthest from zero, with the points' root-mean-square error.

    A single point's error rests on a few seeds, so it is pooled.
    """
    if points.empty or points.isna().any():
        return math.nan, math.nan
    return float(max(points, key=abs)), float(np.sqrt((errors**2).mean(skipna=False)))


def worst_deviation(
    runs: pd.DataFrame, deviation: pd.Series, by: tuple[str, ...] = ("alpha", "q0"), **least: float
) -> Evidence:
    """The largest seed mean of a deviation per run, over the points that `by` tells apart."""
    points = deviation.astype(float).groupby([runs[key] for key in by])
    return evidence(runs, *worst(points.mean(), points.sem()), **least)
