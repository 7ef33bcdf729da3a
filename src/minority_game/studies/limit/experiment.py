"""This module plays games at small alpha, and measures how their last valuations q are spread.

`run` holds the settings of one game, with N agents, p values of the information and alpha = p / N.
An agent's valuation q is half the lead of its first strategy over its second, and its spin is the
sign of q. The initial q is q0. An engine plays the game, and holds the valuations as the
integers N q. It may use up to `threads` threads.

At small alpha, a game from a small q0 oscillates: many spins flip in every step. A game from a
large q0 freezes: most spins never flip.

`observe` plays all the run's steps, and returns its settings and its usual observables, such as the
volatility sigma. `batch_start` gives N q0 for each agent.
"""

import math
from typing import Any

import numpy as np

from minority_game.engines.base import BatchEngine
from minority_game.engines.building import set_up_batch
from minority_game.engines.start import batch_start
from minority_game.game.playing import observe
from minority_game.parameters import Parameters

_STEPS_TO_REACH_OSCILLATION = 8
# The density of the valuations at zero is a mean over several snapshots.
_SNAPSHOT_COUNT = 4
_STEPS_BETWEEN_SNAPSHOTS = 25


def _play_and_measure_widths(run: Parameters, engine: BatchEngine) -> dict[str, Any]:
    """Plays the run, and returns its usual observables and two widths of its final valuations.

    The steady part of q is its mean over two successive steps, and the oscillating part is half its
    change. `width_total` is the standard deviation of the steady part over the agents, which is the
    paper's Lambda. The paper takes the two parts to be independent. `width` is the same deviation
    after a linear fit to the oscillating part has been subtracted.
    """
    result = observe(run, engine)
    before = engine.valuations().astype(float)
    engine.advance(1)
    after = engine.valuations()
    steady = (after + before) / (2 * run.agents)
    oscillating = (after - before) / (2 * run.agents)
    steady -= steady.mean()
    oscillating -= oscillating.mean()

    # These are not dot products, because BLAS adds in an order that depends on the CPU.
    steady_variance = np.mean(steady**2)
    oscillating_variance = np.mean(oscillating**2)
    covariance = np.mean(steady * oscillating)
    residual_variance = steady_variance
    if oscillating_variance:
        residual_variance = max(0, steady_variance - covariance**2 / oscillating_variance)
    return {
        **result.as_dict(),
        "width": math.sqrt(residual_variance),
        "width_total": math.sqrt(steady_variance),
    }


def play_from_uniform_start(run: Parameters, threads: int) -> dict[str, Any]:
    """Starts all agents at q0, and returns the observables and the widths of the valuations."""
    _, engine = set_up_batch(run, threads)
    return _play_and_measure_widths(run, engine)


def play_from_oscillation(run: Parameters, threads: int) -> dict[str, Any]:
    """Starts inside the oscillation, and returns the observables and the widths of the valuations.

    Each agent starts at q0 plus the oscillating part of q that it reaches in a game from q0 = 0.
    """
    _, engine = set_up_batch(run, threads)
    engine.restart(batch_start(q0=0, agents=run.agents))
    engine.advance(_STEPS_TO_REACH_OSCILLATION)
    before = engine.valuations()
    engine.advance(1)
    oscillating_part = (engine.valuations() - before) // 2
    engine.restart(batch_start(run.q0, run.agents) + oscillating_part)
    return _play_and_measure_widths(run, engine)


def measure_frozen_response(run: Parameters, threads: int) -> dict[str, Any]:
    """Plays one game, and returns its usual observables and g, the response after one step.

    g is the change of the mean spin per unit of a small field that is added to q. The field flips
    just the agents whose q it takes across zero, so g is twice the density of the valuations at
    q = 0, as in the paper.
    """
    _, engine = set_up_batch(run, threads)
    result = observe(run, engine)
    # This is half of what N q moves in a step. Within that distance of zero, the density is flat.
    half_move = round(max(1.0, result.sigma * math.sqrt(run.alpha / 2) * run.agents))
    agents_near_zero = 0
    for _ in range(_SNAPSHOT_COUNT):
        # A spin flips between the integers -1 and 0, so the interval is centred on -1/2.
        agents_near_zero += int(np.count_nonzero(np.abs(engine.valuations() + 0.5) < half_move))
        engine.advance(_STEPS_BETWEEN_SNAPSHOTS)
    return {**result.as_dict(), "g": agents_near_zero / (_SNAPSHOT_COUNT * half_move)}
