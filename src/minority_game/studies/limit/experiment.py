"""A run, and what the small-alpha laws need from the valuations at its end."""

import math
from typing import Any

import numpy as np

from minority_game.engines.base import BatchEngine
from minority_game.engines.methods import set_up_batch
from minority_game.engines.start import batch_start
from minority_game.game import observe
from minority_game.parameters import Parameters

_MOMENTS = 4
_STEPS_TO_SWING = 8


def _with_widths(run: Parameters, engine: BatchEngine) -> dict[str, Any]:
    """`width_total` is the paper's Lambda: the spread of the part of q that does not oscillate.

    The paper takes that part to be independent of the oscillation. `width` is what remains of
    it when all that is proportional to the oscillation is left out.
    """
    result, before = observe(run, engine), engine.valuations()
    engine.advance(1)
    after = engine.valuations()
    centre, moving = ((after + sign * before.astype(float)) / (2 * run.agents) for sign in (1, -1))
    centre, moving = centre - centre.mean(), moving - moving.mean()
    # No matrix product: BLAS adds in an order that depends on the CPU.
    total, shared, swinging = np.mean(centre**2), np.mean(centre * moving), np.mean(moving**2)
    return {
        **result.as_dict(),
        "width": math.sqrt(max(0, total - shared**2 / swinging) if swinging else total),
        "width_total": math.sqrt(total),
    }


def uniform(run: Parameters, threads: int) -> dict[str, Any]:
    return _with_widths(run, set_up_batch(run, threads)[1])


def prepared(run: Parameters, threads: int) -> dict[str, Any]:
    """Starts from q0 plus the swing that this market reaches from a blank start."""
    _, engine = set_up_batch(run, threads)
    engine.restart(batch_start(0, run.agents))
    engine.advance(_STEPS_TO_SWING)
    before = engine.valuations()
    engine.advance(1)
    engine.restart(batch_start(run.q0, run.agents) + (engine.valuations() - before) // 2)
    return _with_widths(run, engine)


def frozen(run: Parameters, threads: int) -> dict[str, Any]:
    """g = G(1) = 2 P(0), as in the paper: a field theta turns the agents within theta of zero."""
    _, engine = set_up_batch(run, threads)
    result = observe(run, engine)
    # Half of what q moves in a step, within which the density of q is flat.
    reach = max(1.0, result.sigma * math.sqrt(run.alpha / 2) * run.agents)
    near = 0
    for _ in range(_MOMENTS):
        near += int(np.count_nonzero(np.abs(engine.valuations() + 0.5) < round(reach)))
        engine.advance(25)
    return {**result.as_dict(), "g": near / (_MOMENTS * round(reach))}
