"""This module measures the integrated response in the simulated game.

`run` holds the settings of one game, which has N agents and p values of the information. The
`run.window` steps after the burn-in are measured. An agent's valuation q is half the lead of its
first strategy over its second, and its spin is the sign of q. All agents start at q = q0. A field
is a number that is added to q before each step, by the engine's method `nudge`. alpha is p / N.
"""

from typing import Any

from minority_game.engines.building import set_up_batch
from minority_game.engines.start import batch_start
from minority_game.market import FIELD_STREAM, random_stream
from minority_game.measure.recording import random_signs
from minority_game.parameters import Parameters

# The field moves a mean spin by about this much, which is above the noise and still nearly linear.
_MEAN_SPIN_SHIFT = 0.05


def measure_integrated_response(run: Parameters, threads: int) -> dict[str, Any]:
    """Returns k, the change in an agent's mean spin per unit of a steady field on its valuation.

    Each agent's field has a random sign, so that its effect on the other agents averages out. The
    same strategies are played twice, with opposite fields, and k is the central difference. The
    result is a dictionary with k and p.
    """
    _, engine = set_up_batch(run, threads)
    field_signs = random_signs(run.agents, random_stream(run.seed, run.agents, run.p, FIELD_STREAM))
    # The engine holds the valuations as the integers N q, so this is N times the field.
    field_strength = max(1, round(_MEAN_SPIN_SHIFT * run.alpha * run.agents))
    spin_sum_along_field = 0
    for direction in (1, -1):
        engine.restart(batch_start(run.q0, run.agents))
        field = direction * field_strength * field_signs
        for t in range(run.burn_in + run.window):
            if t == run.burn_in:
                engine.count_anew()  # The counts of the agents' choices restart here.
            engine.nudge(field)
            engine.advance(1)
        # These count each agent's steps with the spin +1 and -1, over both parities of t.
        steps_up, steps_down = engine.choices().sum(axis=0)
        spin_sum_along_field += direction * int((steps_up - steps_down) @ field_signs)
    return {"p": run.p, "k": spin_sum_along_field / (2 * field_strength * run.window)}
