"""The switch of one market."""

import functools
from typing import Any

from minority_game.engines.methods import set_up_batch
from minority_game.engines.start import batch_start
from minority_game.measure.observables import is_stationary, measure
from minority_game.parameters import Parameters
from minority_game.studies.switch.search import Probe, first_guess, q0_at, report, search
from minority_game.studies.switch.start import swing


def simulated_switch(
    run: Parameters, threads: int, short_steps: int, resolution: float, prepared: bool
) -> dict[str, Any]:
    """First with short runs, then from there with full-length ones.

    A `prepared` market starts inside the oscillation, and so shows up to which q0 that state
    exists, where the usual uniform start shows up to which q0 it is reached.
    """
    market, engine = set_up_batch(run, threads)
    offset = swing(market) if prepared else 0

    @functools.cache
    def probe_for(steps: int) -> Probe:
        @functools.cache
        def probe(n: int) -> dict[str, Any]:
            engine.restart(batch_start(q0_at(n, resolution), market.agents) + offset)
            seen = measure(engine, steps // 2, steps // 4 * 2)
            return {**seen, "stationary": is_stationary(seen["drift"])}

        return probe

    guess, full = first_guess(run.alpha, resolution, prepared), probe_for(run.steps)
    early = search(probe_for(short_steps), resolution, *guess)
    guess = guess if early is None else (early, 1)
    return {
        "p": run.p,
        "switch_short": None if early is None else q0_at(early + 0.5, resolution),
        **report(full, search(full, resolution, *guess), resolution),
    }
