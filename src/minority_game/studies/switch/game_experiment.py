"""This module finds the q0 above which one simulated market does not oscillate.

q0 is the agents' initial valuation, and that value of it is called the switch. A market is one
random draw of the N agents' strategies. An engine plays it, and holds the valuations q as the
integers N q. The search tries a grid of q0, whose point with index n is n * resolution.
"""

import functools
from typing import Any

from minority_game.engines.building import set_up_batch
from minority_game.engines.start import batch_start
from minority_game.measure.observables import is_stationary, measure
from minority_game.parameters import Parameters
from minority_game.studies.switch.search import (
    describe_switch,
    first_guess,
    last_oscillating_index,
    q0_at_index,
)
from minority_game.studies.switch.start import oscillating_valuations


def find_switch(
    run: Parameters, threads: int, short_steps: int, resolution: float, prepared: bool
) -> dict[str, Any]:
    """Searches for the switch with short runs, and from their answer again with full-length ones.

    Args:
        run: The settings of the market, and the `steps` of the full runs. Its q0 is not used.
        threads: The number of threads that the engine may use.
        short_steps: The length of the short runs.
        resolution: The spacing of the grid of q0 that is searched.
        prepared: Whether the market starts inside the oscillation. That shows up to which q0 the
            oscillating state exists. The usual uniform start shows up to which q0 it is reached.

    Returns:
        The `switch` of the full runs, and that of the short runs as `switch_short`. Each lies
        midway between two grid points, or is None if it was not found. `d_below`, `d_above`,
        `sigma_below` and `sigma_above` are the strength d of the oscillation and the volatility
        sigma in the full runs on either side, and `stationary` says whether both had settled.
    """
    market, engine = set_up_batch(run, threads)
    # These are each agent's N q in the oscillating state, to which a trial adds N q0.
    start_offsets = oscillating_valuations(market) if prepared else 0

    @functools.cache
    def play_trial(steps: int, index: int) -> dict[str, Any]:
        """Plays from the q0 with this grid index, and measures the second half of the steps.

        It returns the observables by name, such as "d" and "sigma". "stationary" says whether they
        agree between the two halves of the measured steps.
        """
        engine.restart(batch_start(q0_at_index(index, resolution), market.agents) + start_offsets)
        observables = measure(engine, burn_in=steps // 2, window=steps // 4 * 2)
        return {**observables, "stationary": is_stationary(observables["drift"])}

    short_trial = functools.partial(play_trial, short_steps)
    full_trial = functools.partial(play_trial, run.steps)

    # A search starts at the index `guess`, with a move of `stride` indices, and ends by bisection.
    guess, stride = first_guess(run.alpha, resolution, prepared)
    short_index = last_oscillating_index(short_trial, resolution, guess, stride)
    if short_index is not None:
        guess, stride = short_index, 1
    full_index = last_oscillating_index(full_trial, resolution, guess, stride)
    return {
        "p": run.p,
        "switch_short": None if short_index is None else q0_at_index(short_index + 0.5, resolution),
        **describe_switch(full_trial, full_index, resolution),
    }
