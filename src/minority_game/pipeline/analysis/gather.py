"""From the rows of run files to tables."""

from collections.abc import Iterable
from typing import Any

import attrs
import pandas as pd

from minority_game.parameters import GAME_RULES, Parameters
from minority_game.pipeline.analysis.statistics import over_seeds

Rows = list[dict[str, Any]]
OBSERVABLES = ("c", "d", "phi", "sigma")


def flat(runs: Rows) -> pd.DataFrame:
    """One row per run. The earliest run files have no predictability, which becomes NaN."""
    frame = pd.DataFrame(runs)
    if "sigma" in frame:
        frame["predictability"] = frame.get("predictability", float("nan"))
    numbers = [name for name in ("drift", "predictability") if name in frame]
    settings = [name for name in attrs.fields_dict(Parameters) if name in frame]
    return frame[[*settings, *frame.columns.drop(settings)]].astype(dict.fromkeys(numbers, float))


def seed_means(runs: pd.DataFrame) -> pd.DataFrame:
    keys = ["agents", "alpha", "p", "q0", "steps", "burn_in", *GAME_RULES]
    return over_seeds(runs, keys, [*OBSERVABLES, "mean_bid", "predictability"])


def with_errors(names: Iterable[str]) -> list[str]:
    return [column for name in names for column in (name, f"{name}_error")]


def solver_beside_simulation(solved: pd.DataFrame, simulated: pd.DataFrame) -> pd.DataFrame:
    both = [solved.assign(source="solver"), simulated.assign(source="simulation")]
    frame = pd.concat(both, ignore_index=True)
    return frame[["source", *frame.columns.drop("source")]]
