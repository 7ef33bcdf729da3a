"""This module measures whether a market remembers its start, and how its total bid is distributed.

`run` holds the settings of one game. A market is one random draw of the agents' strategies, and an
engine plays it in steps of p rounds. The `run.window` steps after the burn-in are measured. q0 is
the agents' initial valuation, and an agent's spin, +1 or -1, says which strategy it plays.
The engine may use `threads` threads. Both results include the run's "p", the number of values that
the information takes.

The total bid A of a round is also called the attendance, and plays the part of a market's return.
"""

from typing import Any

import numpy as np

from minority_game.engines import building, choice
from minority_game.engines.base import Engine, StepRecords
from minority_game.engines.start import ValuationScale
from minority_game.parameters import Parameters

# The tail of A is measured at these distances from its mean, in standard deviations.
TAIL_EDGES = tuple(halves / 2 for halves in range(25))
# The autocorrelation of the size of A is measured at these lags, in rounds.
CLUSTERING_LAGS = (1, 2, 3, 5, 10, 20, 30, 50, 100)


def _play_burn_in(run: Parameters, q0: float, threads: int) -> Engine:
    """Plays the run's burn-in from this q0, and returns the engine with its counts reset.

    The counts are those of the agents' choices. `q0` takes the place of the run's own.
    """
    # Several engines can play a run, with the same result. These differ in time and memory.
    engine_candidates = choice.usable_candidates(run, threads)
    engine = building.build_engine(run, building.market_of(run), engine_candidates, threads)
    # This starts all agents at q0, converted to the units in which the engine holds valuations.
    engine.resume({"q": ValuationScale(run).start(q0)})
    engine.advance(run.burn_in)
    engine.count_anew()
    return engine


def _mean_spins(run: Parameters, q0: float, threads: int) -> np.ndarray:
    """Plays the run from this q0, and returns each agent's mean spin after the burn-in."""
    engine = _play_burn_in(run, q0, threads)
    engine.advance(run.window)
    # `choices` counts the steps as [parity of the step, strategy, agent], with the spin +1 first.
    steps_up, steps_down = engine.choices().sum(axis=0)
    return (steps_up - steps_down) / run.window


def compare_two_starts(run: Parameters, threads: int) -> dict[str, Any]:
    """Plays one market from q0 and from q0 + 1, to see whether it remembers its start.

    `difference` is the mean square difference between the agents' mean spins in the two games.
    """
    differences = _mean_spins(run, run.q0, threads) - _mean_spins(run, run.q0 + 1, threads)
    return {"p": run.p, "difference": float(np.mean(differences**2))}


def _autocorrelation(series: np.ndarray, lag: int) -> float:
    """Returns the autocorrelation of a time series at this lag, or 0 if the series is constant."""
    deviations = series - series.mean()
    return float(np.mean(deviations[lag:] * deviations[:-lag]) / (np.mean(deviations**2) or 1))


def measure_tails(run: Parameters, threads: int) -> dict[str, Any]:
    """Plays one game, and returns statistics of the total bid A in the rounds after the burn-in.

    `kurtosis` is 3 for a normal law. `beyond` lists the share of rounds in which A is at least each
    of `TAIL_EDGES` from its mean. `clustering` lists the autocorrelation of A's distance from its
    mean, at each of `CLUSTERING_LAGS`.
    """
    engine = _play_burn_in(run, run.q0, threads)
    bids_by_step = np.empty((run.window, run.p), np.int64)
    not_recorded = np.empty((0, 0), np.int64)
    records = StepRecords(
        steps=run.window,
        bids=bids_by_step,
        spins=not_recorded,
        leads=not_recorded,
        wealth=not_recorded,
    )
    engine.record(records)  # This plays the steps, and fills `bids_by_step`.
    total_bids = bids_by_step.ravel()
    z_scores = (total_bids - total_bids.mean()) / (total_bids.std() or 1)
    distances = np.abs(z_scores)
    longest_lag = len(total_bids) - 1
    return {
        "p": run.p,
        "kurtosis": float(np.mean(z_scores**4)),
        "beyond": [float(np.mean(distances >= edge)) for edge in TAIL_EDGES],
        "clustering": [
            _autocorrelation(distances, min(lag, longest_lag)) for lag in CLUSTERING_LAGS
        ],
    }
