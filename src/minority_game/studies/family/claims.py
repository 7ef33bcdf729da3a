"""A verdict on each closed form of the other games, on the solver, and on the fat tails."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from minority_game import theory
from minority_game.pipeline.analysis.predictions import BEYOND, FAMILY, ROUGHLY
from minority_game.pipeline.analysis.statistics import mean_and_error
from minority_game.pipeline.analysis.verdict import Claim, evidence, judged, worst_deviation
from minority_game.studies.family.experiment import LAGS
from minority_game.studies.family.plan import GAMES, SOLVED_ONLY
from minority_game.theory.game_predictions import prediction

_SIZE = 0.03, "1/sqrt(N) at N = 1000"
_SMALL_SIZE = 0.06, "1/sqrt(N) at N = 300"
_SCALE: dict[str, Any] = {"agents": 1000}
_SYMBOLS = {
    "c": "c",
    "phi": "phi",
    "active": "the active share",
    "predictability": "H",
    "sigma": "sigma",
}
_REMEMBERS = 0.01, "the mean spins then differ by 0.1"


def _words(setting: str) -> str:
    own = {"mix": "With three rules at once", "spherical": "In the spherical game"}
    own["grand_canonical"] = "In the grand canonical game"
    return own.get(setting, f"With {setting}")


def _agreement(name: str, runs: pd.DataFrame, expected: Any, source: str) -> Iterator[Claim]:
    """Of an observable with its theory, at the alphas where there is one."""
    setting, online = runs["setting"].iloc[0], runs["game"].iloc[0] == "online"
    expected = pd.Series(np.asarray(expected, float), runs.index).dropna()
    if expected.empty:
        return
    runs = runs.loc[expected.index]
    deviation = runs[name] - expected
    scale = np.maximum(expected, 1) if name in ("sigma", "predictability") else 1
    least: dict[str, Any] = {"agents": 300, "window": 100} if online else _SCALE
    start = _words(setting) + ", on-line" * online
    yield Claim(
        f"{setting}_{'online_' * online}{name}",
        BEYOND,
        f"{start}, {source} gives {_SYMBOLS[name]}",
        "worst deviation (relative, where the value exceeds 1)",
        0,
        *(_SMALL_SIZE if online else _SIZE),
        worst_deviation(runs, deviation / scale, ("alpha",), **least),
        approximate=ROUGHLY,
        finding=f"{start}, {source} gives {'sigma' if name == 'sigma' else 'the time means'}",
    )


def _closed_forms(runs: pd.DataFrame, solutions: pd.DataFrame) -> Iterator[Claim]:
    for (setting, game), own in runs.groupby(["setting", "game"], sort=False):
        if setting in SOLVED_ONLY:
            solved = solutions[solutions["setting"] == setting].set_index("alpha")
            for name in ("c", "sigma"):
                yield from _agreement(name, own, own["alpha"].map(solved[name]), "the solver")
            continue
        for name in _SYMBOLS if game == "batch" else ("c", "sigma"):
            expected = [prediction(name, row) for row in own.to_dict("records")]
            yield from _agreement(name, own, expected, "the closed form")


def _critical_points(memory: pd.DataFrame) -> Iterator[Claim]:
    for setting, own in memory.groupby("setting", sort=False):
        is_above = own["alpha"] > theory.alpha_c(**GAMES[setting])
        for side, runs, verb in (
            ("below", own[~is_above], "keeps"),
            ("above", own[is_above], "forgets"),
        ):
            yield Claim(
                f"{setting}_memory_{side}",
                BEYOND,
                f"{_words(setting)}, a market {side} alpha_c {verb} its start",
                "mean square difference of the mean spins from two starts",
                0,
                *_REMEMBERS,
                evidence(runs, *mean_and_error(runs["difference"]), **_SCALE, window=200),
                relation=">" if side == "below" else "<=",
                finding=f"{_words(setting)}, the closed form gives alpha_c",
            )


def _stylised_facts(tails: pd.DataFrame) -> Iterator[Claim]:
    sizes = tails["clustering"].map(lambda values: values[LAGS.index(10)])
    for name, statement, quantity, values, tolerance in (
        (
            "fat_tails",
            "has fat tails",
            "mean log(kurtosis of A / 3)",
            np.log(tails["kurtosis"] / 3),
            (0.29, "an excess kurtosis of 1"),
        ),
        (
            "clustered_volatility",
            "has clustered volatility",
            "autocorrelation of the size of A after 10 rounds",
            sizes,
            (0.01, "a few times its noise in 200,000 rounds"),
        ),
    ):
        found = evidence(tails, *mean_and_error(values), burn_in=20_000)
        statement = f"At small p, the grand canonical game {statement}"
        yield Claim(name, BEYOND, statement, quantity, 0, *tolerance, found, relation=">")


def claims(
    runs: pd.DataFrame, solutions: pd.DataFrame, memory: pd.DataFrame, tails: pd.DataFrame
) -> pd.DataFrame:
    found = (*_closed_forms(runs, solutions), *_critical_points(memory), *_stylised_facts(tails))
    return judged(FAMILY, (claim._replace(origin="literature") for claim in found))
