"""From the rows of run files to tables."""

from collections.abc import Iterable
from typing import Any

import attrs
import pandas as pd

from minority_game.measure.averages import OBSERVABLES, seed_means
from minority_game.parameters import Parameters

__all__ = ["OBSERVABLES", "Rows", "flat", "seed_means", "solver_beside_simulation", "with_errors"]

Rows = list[dict[str, Any]]


def flat(runs: Rows) -> pd.DataFrame:
    """One row per run. The earliest run files have no predictability, which becomes NaN."""
    frame = pd.DataFrame(runs)
    if "sigma" in frame:
        frame["predictability"] = frame.get("predictability", float("nan"))
    numbers = [name for name in ("drift", "predictability", "phi") if name in frame]
    settings = [name for name in attrs.fields_dict(Parameters) if name in frame]
    return frame[[*settings, *frame.columns.drop(settings)]].astype(dict.fromkeys(numbers, float))


def with_errors(names: Iterable[str]) -> list[str]:
    return [column for name in names for column in (name, f"{name}_error")]


def solver_beside_simulation(solved: pd.DataFrame, simulated: pd.DataFrame) -> pd.DataFrame:
    both = [solved.assign(source="solver"), simulated.assign(source="simulation")]
    frame = pd.concat(both, ignore_index=True)
    return frame[["source", *frame.columns.drop("source")]]
