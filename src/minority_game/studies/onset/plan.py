"""Two steps at large p for the closed forms, and the first steps at small alpha."""

import math

from minority_game.pipeline.config.merge import Config
from minority_game.pipeline.config.schema import COUNT, NUMBERS, default, section
from minority_game.pipeline.jobs.costs import recording_cost
from minority_game.pipeline.jobs.kinds import TRANSIENT, Job, Kind, count

SECTION = {
    "onset": section(
        alpha=NUMBERS,
        q0=NUMBERS,
        p=COUNT,
        more_seeds=default(COUNT, 13),
        thaw=section(
            alpha=default(NUMBERS, [0.0001, 0.0004, 0.0016, 0.0064]),
            p=default(COUNT, 100),
            ensemble=default(COUNT, 8),
        ),
    )
}
READS = ("seeds",)
FIRST_STEPS = Kind(
    "first_steps",
    "minority_game.pipeline.jobs.playing:record",
    lambda run: recording_cost(run, run.steps),
    extras={"seeds": count},
)
THAW = Kind("thaw", f"{__package__}.experiment:thaw", extras={"seeds": count})
# The paper's agents thaw at times of order q0 / sqrt(alpha). The runs last this many of those.
THAW_TIMES, THAW_Q0 = 4, 1.0


def _two_steps(config: Config) -> Config:
    return {**{key: config["onset"][key] for key in ("alpha", "q0", "p")}, "steps": 2, "burn_in": 0}


def runs(config: Config) -> list[Job]:
    return TRANSIENT.jobs("onset", **_two_steps(config), seed=config["seeds"])


def more_runs(config: Config) -> list[Job]:
    seeds = {"seed": config["seeds"][-1] + 1, "seeds": config["onset"]["more_seeds"]}
    return FIRST_STEPS.jobs("onset", **_two_steps(config), **seeds)


def thaws(config: Config) -> list[Job]:
    own = config["onset"]["thaw"]
    size = {"p": own["p"], "seed": config["seeds"][0], "seeds": own["ensemble"]}
    jobs = THAW.jobs("onset.thaw", alpha=own["alpha"], q0=0, steps=4, **size)
    for alpha in own["alpha"]:
        steps = max(4, round(THAW_TIMES * THAW_Q0 / math.sqrt(alpha)))
        jobs += THAW.jobs("onset.thaw", alpha=alpha, q0=THAW_Q0, steps=steps, **size)
    return jobs


PLANS = (runs, more_runs, thaws)
