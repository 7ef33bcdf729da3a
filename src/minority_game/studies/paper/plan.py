"""This module plans the paper's two sweeps, one over alpha and one over q0."""

from minority_game.parameters import VARIANT_NAMES
from minority_game.pipeline.config.merge import Config
from minority_game.pipeline.config.schema import COUNT, NUMBERS, rules_of_the_game, section, whole
from minority_game.pipeline.jobs.kinds import SIMULATE, Job

_SWEEP_SCHEMA = section(alpha=NUMBERS, q0=NUMBERS)
SECTION = {
    "agents": COUNT,
    "steps": COUNT,
    "burn_in": whole(0),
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
