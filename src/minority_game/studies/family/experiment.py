"""Whether a market remembers its start, and the statistics of its returns."""

from typing import Any

import numpy as np

from minority_game.engines import choice, methods
from minority_game.engines.base import Engine, Tape
from minority_game.engines.start import Scale
from minority_game.parameters import Parameters

EDGES = tuple(k / 2 for k in range(25))  # of |A|, in standard deviations
LAGS = (1, 2, 3, 5, 10, 20, 30, 50, 100)


def _after_burn_in(run: Parameters, q0: float, threads: int) -> Engine:
    usable = choice.usable_methods(run, threads)
    engine = methods.engine_of(run, methods.market_of(run), usable, threads)
    engine.resume({"q": Scale(run).start(q0)})
    engine.advance(run.burn_in)
    engine.count_anew()
    return engine


def two_starts(run: Parameters, threads: int) -> dict[str, Any]:
    """The mean square difference of the agents' mean spins, from q0 and from q0 + 1."""
    means = []
    for q0 in (run.q0, run.q0 + 1):
        (engine := _after_burn_in(run, q0, threads)).advance(run.window)
        up, down = engine.choices().sum(axis=0)
        means.append((up - down) / run.window)
    return {"p": run.p, "difference": float(np.mean((means[0] - means[1]) ** 2))}


def _autocorrelation(values: np.ndarray, lag: int) -> float:
    values = values - values.mean()
    return float(np.mean(values[lag:] * values[:-lag]) / (np.mean(values**2) or 1))


def tails(run: Parameters, threads: int) -> dict[str, Any]:
    """Of A in the rounds after the burn-in: its kurtosis, its law, and the memory of its size."""
    engine = _after_burn_in(run, run.q0, threads)
    rows, none = np.empty((run.window, run.p), np.int64), np.empty((0, 0), np.int64)
    engine.record(Tape(run.window, rows, none, none, none))
    bids = rows.ravel()
    scaled = (bids - bids.mean()) / (bids.std() or 1)
    return {
        "p": run.p,
        "kurtosis": float(np.mean(scaled**4)),
        "beyond": [float(np.mean(np.abs(scaled) >= edge)) for edge in EDGES],
        "clustering": [_autocorrelation(np.abs(scaled), min(lag, len(bids) - 1)) for lag in LAGS],
    }
