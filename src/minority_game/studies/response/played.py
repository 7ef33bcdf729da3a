"""The integrated response of the game itself."""

from typing import Any

from minority_game.engines.methods import set_up_batch
from minority_game.engines.start import batch_start
from minority_game.market import FIELD_STREAM, stream
from minority_game.measure.recording import random_signs
from minority_game.parameters import Parameters

# The field moves a mean spin by about this much: above the noise, yet nearly linear.
_SHIFT = 0.05


def nudged(run: Parameters, threads: int) -> dict[str, Any]:
    """k: how far a steady field theta moves an agent's mean spin, by a central difference."""
    _, engine = set_up_batch(run, threads)
    signs = random_signs(run.agents, stream(run.seed, run.agents, run.p, FIELD_STREAM))
    kick, moved = max(1, round(_SHIFT * run.alpha * run.agents)), 0  # N q moves in whole numbers
    for direction in (1, -1):
        engine.restart(batch_start(run.q0, run.agents))
        field = direction * kick * signs
        for t in range(run.burn_in + run.window):
            if t == run.burn_in:
                engine.count_anew()
            engine.nudge(field)
            engine.advance(1)
        up, down = engine.choices().sum(axis=0)
        moved += direction * int((up - down) @ signs)
    return {"p": run.p, "k": moved / (2 * kick * run.window)}
