"""This module plans the paper's two sweeps, one over alpha and one over q0.

alpha is p / N, for N agents and p values of the information, and q0 is the agents' initial
valuation. `KIND.jobs(key, ...)` returns a job for each combination of the values that it is given,
and its errors name that key of the config. The variants are the settings that can change the game
from the paper's, such as `strategies`. `rules_of_the_game` gives their config keys.
"""

from minority_game.parameters import VARIANT_NAMES
from minority_game.pipeline.config.merge import Config
from minority_game.pipeline.config.schema import COUNT, NUMBERS, rules_of_the_game, section, whole
from minority_game.pipeline.jobs.kinds import SIMULATE, Job

_SWEEP_SCHEMA = section(alpha=NUMBERS, q0=NUMBERS)
SECTION = {
    "agents": COUNT,
    "steps": COUNT,
    "burn_in": whole(minimum=0),
    **rules_of_the_game(),
    "alpha_sweep": _SWEEP_SCHEMA,
    "q0_sweep": _SWEEP_SCHEMA,
}
READS = ("seeds",)


def runs(config: Config) -> list[Job]:
    """Returns one job for each alpha, q0 and seed of the two sweeps."""
    shared_settings = {key: config[key] for key in ("agents", "steps", "burn_in", *VARIANT_NAMES)}
    jobs = []
    for sweep in ("alpha_sweep", "q0_sweep"):
        jobs += SIMULATE.jobs(sweep, **shared_settings, seed=config["seeds"], **config[sweep])
    return jobs


PLANS = (runs,)
