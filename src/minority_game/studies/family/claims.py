"""This module judges the theory of the game's variants, and the claims about fat tails.

A variant is a change to the batch minority game, such as decision noise. The column `setting` names
a game: an entry of `GAME_SETTINGS`, which gives its variants. The column `game` is "batch" or
"online". Above the critical value alpha_c of the control parameter alpha, a game forgets its start.
An agent's spin is its choice of strategy, and c is the mean square of the time-averaged spins. phi
is the share of agents who never switch, sigma the volatility, and H the predictability of the total
bid A. The solver computes the theory numerically. In the grand canonical game agents may abstain,
and `active` is the share who trade. In the spherical game the spins are real numbers.

A `Claim` compares its `Evidence`, a measured value with a standard error, with `predicted`, to
within `tolerance` or the wider `approximate`. `worst_deviation` averages over the seeds at each
alpha, and takes the mean farthest from zero. Runs that fall short of a `min_...` keyword leave the
claim undecided. The window is the number of steps after the burn-in. `ROUGHLY` is the relative miss
that still counts as approximate.

`where` is a claim's place in the paper that this project tests, and `origin` says who makes it.
Claims with the same `finding`, a result in plain words, are counted once. `is_extreme` marks the
worst of many points, which is reported as a bound and not as a value with an error.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from minority_game import theory
from minority_game.pipeline.analysis.predictions import FAMILY, NOT_IN_PAPER, ROUGHLY
from minority_game.pipeline.analysis.statistics import mean_and_error
from minority_game.pipeline.analysis.verdict import (
    Claim,
    Tolerance,
    evidence,
    judged,
    worst_deviation,
)
from minority_game.studies.family.experiment import CLUSTERING_LAGS
from minority_game.studies.family.plan import GAME_SETTINGS, GAMES_WITHOUT_CLOSED_FORM
from minority_game.theory.game_predictions import predict_observable

_BATCH_TOLERANCE = Tolerance(value=0.03, reason="1/sqrt(N) at N = 1000")
_ONLINE_TOLERANCE = Tolerance(value=0.06, reason="1/sqrt(N) at N = 300")
_MIN_BATCH_RUN_SIZE: dict[str, Any] = {"min_agents": 1000}
_MIN_ONLINE_RUN_SIZE: dict[str, Any] = {"min_agents": 300, "min_window": 100}
_OBSERVABLE_LABELS = {
    "c": "c",
    "phi": "phi",
    "active": "the active share",
    "predictability": "H",
    "sigma": "sigma",
}


def _opening_phrase(setting: str) -> str:
    """Returns the words that open a statement about the game that `setting` names."""
    special_phrases = {
        "mix": "With three rules at once",
        "spherical": "In the spherical game",
        "grand_canonical": "In the grand canonical game",
    }
    return special_phrases.get(setting, f"With {setting}")


def _agreement_claim(
    *, observable: str, runs: pd.DataFrame, theory_values: pd.Series | list[float], theory_name: str
) -> Iterator[Claim]:
    """Yields the claim that a theory gives an observable, unless it has no value for any run.

    Args:
        observable: The column to compare.
        runs: The runs of one game, either all batch or all on-line.
        theory_values: The theory's value for each run. Runs with None or NaN are left out.
        theory_name: What the statement calls the theory.
    """
    setting = runs["setting"].iloc[0]
    is_online = runs["game"].iloc[0] == "online"
    expected = pd.Series(np.asarray(theory_values, float), runs.index).dropna()
    if expected.empty:
        return
    runs = runs.loc[expected.index]
    deviation = runs[observable] - expected
    if observable in ("sigma", "predictability"):
        deviation = deviation / np.maximum(expected, 1)
    if is_online:
        name = f"{setting}_online_{observable}"
        opening = f"{_opening_phrase(setting)}, on-line"
        tolerance, min_run_size = _ONLINE_TOLERANCE, _MIN_ONLINE_RUN_SIZE
    else:
        name = f"{setting}_{observable}"
        opening = _opening_phrase(setting)
        tolerance, min_run_size = _BATCH_TOLERANCE, _MIN_BATCH_RUN_SIZE
    finding_subject = "sigma" if observable == "sigma" else "the time means"
    yield Claim(
        name=name,
        where=NOT_IN_PAPER,
        statement=f"{opening}, {theory_name} gives {_OBSERVABLE_LABELS[observable]}",
        quantity="worst deviation (relative, where the value exceeds 1)",
        is_extreme=True,
        predicted=0,
        tolerance=tolerance.value,
        reason=tolerance.reason,
        approximate=ROUGHLY,
        evidence=worst_deviation(runs, deviation, by=("alpha",), **min_run_size),
        origin="literature",
        finding=f"{opening}, {theory_name} gives {finding_subject}",
    )


def _observable_claims(runs: pd.DataFrame, solutions: pd.DataFrame) -> Iterator[Claim]:
    """Yields the claims that each game follows its closed forms, or the solver if it has none.

    `runs` has one row for each simulated game, and `solutions` has the solver's c and sigma for
    each `setting` and alpha.
    """
    for (setting, batch_or_online), game_runs in runs.groupby(["setting", "game"], sort=False):
        if setting in GAMES_WITHOUT_CLOSED_FORM:
            solution_by_alpha = solutions[solutions["setting"] == setting].set_index("alpha")
            for observable in ("c", "sigma"):
                yield from _agreement_claim(
                    observable=observable,
                    runs=game_runs,
                    theory_values=game_runs["alpha"].map(solution_by_alpha[observable]),
                    theory_name="the solver",
                )
            continue
        observables = tuple(_OBSERVABLE_LABELS) if batch_or_online == "batch" else ("c", "sigma")
        for observable in observables:
            yield from _agreement_claim(
                observable=observable,
                runs=game_runs,
                theory_values=[
                    predict_observable(observable, run) for run in game_runs.to_dict("records")
                ],
                theory_name="the closed form",
            )


def _critical_point_claims(memory: pd.DataFrame) -> Iterator[Claim]:
    """Yields the claims that each game remembers its start below its alpha_c, and not above.

    Each row of `memory` is one draw of the strategies, played from two starts. Its `difference` is
    the mean square difference between the agents' time-averaged spins in the two games.
    """
    for setting, game_runs in memory.groupby("setting", sort=False):
        opening = _opening_phrase(setting)
        is_above = game_runs["alpha"] > theory.alpha_c(**GAME_SETTINGS[setting])
        for side, runs, verb in (
            ("below", game_runs[~is_above], "keeps"),
            ("above", game_runs[is_above], "forgets"),
        ):
            difference, error = mean_and_error(runs["difference"])
            yield Claim(
                name=f"{setting}_memory_{side}",
                where=NOT_IN_PAPER,
                statement=f"{opening}, a market {side} alpha_c {verb} its start",
                quantity="mean square difference of the mean spins from two starts",
                predicted=0,
                relation=">" if side == "below" else "<=",
                tolerance=0.01,
                reason="the mean spins then differ by 0.1",
                evidence=evidence(runs, difference, error, **_MIN_BATCH_RUN_SIZE, min_window=200),
                origin="literature",
                finding=f"{opening}, the closed form gives alpha_c",
            )


def _stylised_fact_claims(tails: pd.DataFrame) -> Iterator[Claim]:
    """Yields the claims that the total bid A has fat tails and clustered volatility.

    Each row of `tails` is one run of the grand canonical game. p is the number of values of the
    information.
    """
    log_kurtosis_ratio = np.log(tails["kurtosis"] / 3)  # A Gaussian has the kurtosis 3.
    yield Claim(
        name="fat_tails",
        where=NOT_IN_PAPER,
        statement="At small p, the grand canonical game has fat tails",
        quantity="mean log(kurtosis of A / 3)",
        predicted=0,
        relation=">",
        tolerance=0.29,
        reason="an excess kurtosis of 1",
        evidence=evidence(tails, *mean_and_error(log_kurtosis_ratio), min_burn_in=20_000),
        origin="literature",
    )
    # The column `clustering` lists the autocorrelation of |A| at each of CLUSTERING_LAGS.
    autocorrelation = tails["clustering"].map(lambda by_lag: by_lag[CLUSTERING_LAGS.index(10)])
    yield Claim(
        name="clustered_volatility",
        where=NOT_IN_PAPER,
        statement="At small p, the grand canonical game has clustered volatility",
        quantity="autocorrelation of the size of A after 10 rounds",
        predicted=0,
        relation=">",
        tolerance=0.01,
        reason="a few times its noise in 200,000 rounds",
        evidence=evidence(tails, *mean_and_error(autocorrelation), min_burn_in=20_000),
        origin="literature",
    )


def claims(
    runs: pd.DataFrame, solutions: pd.DataFrame, memory: pd.DataFrame, tails: pd.DataFrame
) -> pd.DataFrame:
    """Returns a table with one row for each claim and its verdict, such as "holds" or "fails".

    Args:
        runs: The runs of all the games.
        solutions: The solver's results for the games without a closed form.
        memory: How much the time-averaged spins differ between two starts of the same game.
        tails: The statistics of the total bid in each run of the grand canonical game.
    """
    return judged(
        topic=FAMILY,
        claims=[
            *_observable_claims(runs, solutions),
            *_critical_point_claims(memory),
            *_stylised_fact_claims(tails),
        ],
    )
