"""The bisections, their seed means, and the map's prediction."""

from typing import Any

import numpy as np
import pandas as pd

from minority_game import theory
from minority_game.pipeline.analysis.gather import Rows, flat
from minority_game.pipeline.analysis.statistics import over_seeds
from minority_game.studies.switch.search import GUIDED_BELOW


def switch_runs(runs: Rows) -> pd.DataFrame:
    def start(row: dict[str, Any]) -> str:
        return "solver" if "samples" in row else "prepared" if row["prepared"] else "uniform"

    numbers = ["agents", "p", "samples", "short_steps", "switch", "switch_short", "resolution"]
    numbers += ["d_below", "d_above", "sigma_below", "sigma_above"]
    frame = pd.DataFrame(runs).assign(start=list(map(start, runs)))
    frame = frame.reindex(columns=["start", "alpha", "seed", "steps", *numbers, "stationary"])
    return frame.astype(dict.fromkeys(numbers, float))


def switch_more_runs(runs: Rows) -> pd.DataFrame:
    return switch_runs(runs)


def switch_deeper_runs(runs: Rows) -> pd.DataFrame:
    return switch_runs(runs)


def switch(switch_runs: pd.DataFrame) -> pd.DataFrame:
    values = ["switch", "switch_short", "d_below", "d_above", "sigma_below", "sigma_above"]
    means = over_seeds(switch_runs, ["start", "alpha", "p", "agents", "steps"], values)
    # The seeds can all fall into one bracket, whose width is then the whole error.
    bracket = switch_runs["resolution"].max() / 12**0.5
    errors = ("switch_error", "switch_short_error")
    return means.assign(**{name: np.hypot(means[name], bracket) for name in errors})


def switch_deeper(deeper: pd.DataFrame) -> pd.DataFrame:
    means = switch(deeper)
    return means.assign(map=theory.switch(means["p"] / means["agents"]))


def switch_map() -> pd.DataFrame:
    alpha = np.geomspace(1e-7, GUIDED_BELOW, 41)
    curves = {"switch": theory.switch(alpha), "calm_threshold": theory.calm_threshold(alpha)}
    return pd.DataFrame({"alpha": alpha, **curves})


def switch_profile(runs: Rows) -> pd.DataFrame:
    return flat(runs)
