"""This module plans games of two steps at large p, and the thaw at small alpha.

The former test the paper's formulas for the correlation, response and noise of the first step. In
the thaw, agents leave the strategy that they started on. alpha is p / N, for N agents and p values
of the information, and q0 is the agents' initial valuation.

`KIND.jobs(key, ...)` returns a job for each combination of the values that it is given, and its
errors name that key of the config. With `seeds`, one job is an ensemble: it repeats the run on that
many markets (random draws of the strategies), from `seed` upwards. The main seeds are the config's
top-level `seeds`.
"""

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

# A job of the kind TRANSIENT records a game's matrices over pairs of times. This is its ensemble.
# The matrix of the response costs about one play of the game for each step.
FIRST_STEPS = Kind(
    "first_steps",
    "minority_game.pipeline.jobs.playing:record",
    lambda run: recording_cost(run, plays=run.steps),
    extras={"seeds": count},
)
THAW = Kind("thaw", f"{__package__}.experiment:measure_thaw", extras={"seeds": count})

# The thaw is timed in runs from this initial valuation.
THAW_Q0 = 1.0
# The paper's agents thaw on the time scale q0 / sqrt(alpha). A run lasts this many times as long.
THAW_RUN_LENGTH = 4


def _two_step_grid(config: Config) -> Config:
    """Returns the settings of the runs that play only t = 0 and t = 1, apart from their seeds."""
    grid = {key: config["onset"][key] for key in ("alpha", "q0", "p")}
    return {**grid, "steps": 2, "burn_in": 0}


def runs(config: Config) -> list[Job]:
    """Returns a job that records the first two steps, for each alpha, q0 and main seed."""
    return TRANSIENT.jobs("onset", **_two_step_grid(config), seed=config["seeds"])


def more_runs(config: Config) -> list[Job]:
    """Returns jobs that record the first two steps on the seeds that follow the main ones."""
    markets = {"seed": config["seeds"][-1] + 1, "seeds": config["onset"]["more_seeds"]}
    return FIRST_STEPS.jobs("onset", **_two_step_grid(config), **markets)


def thaws(config: Config) -> list[Job]:
    """Returns two jobs for each alpha: four steps from q0 = 0, and a whole thaw from `THAW_Q0`.

    The short run shows how the choices at t = 2 correlate with those at t = 0 and t = 1.
    """
    settings = config["onset"]["thaw"]
    markets = {"p": settings["p"], "seed": config["seeds"][0], "seeds": settings["ensemble"]}
    jobs = THAW.jobs("onset.thaw", alpha=settings["alpha"], q0=0, steps=4, **markets)
    for alpha in settings["alpha"]:
        steps = max(4, round(THAW_RUN_LENGTH * THAW_Q0 / math.sqrt(alpha)))
        jobs += THAW.jobs("onset.thaw", alpha=alpha, q0=THAW_Q0, steps=steps, **markets)
    return jobs


PLANS = (runs, more_runs, thaws)
