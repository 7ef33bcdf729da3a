"""The two sweeps, over alpha and over q0."""

from minority_game.parameters import GAME_RULES
from minority_game.pipeline.config.merge import Config
from minority_game.pipeline.config.schema import COUNT, NUMBERS, rules_of_the_game, section, whole
from minority_game.pipeline.jobs.kinds import SIMULATE, Job

_SWEEP = section(alpha=NUMBERS, q0=NUMBERS)
SECTION = {
    "agents": COUNT,
    "steps": COUNT,
    "burn_in": whole(0),
    **rules_of_the_game(),
    "alpha_sweep": _SWEEP,
    "q0_sweep": _SWEEP,
}
READS = ("seeds",)


def runs(config: Config) -> list[Job]:
    game = {key: config[key] for key in ("agents", "steps", "burn_in", *GAME_RULES)}
    return [
        job
        for key in ("alpha_sweep", "q0_sweep")
        for job in SIMULATE.jobs(key, **game, seed=config["seeds"], **config[key])
    ]


PLANS = (runs,)
