"""Games from ever larger q0, and the small game of the fickle agents beside the full one."""

import math

from minority_game.pipeline.config.merge import Config
from minority_game.pipeline.config.schema import COUNT, COUNTS, NUMBERS, default, section
from minority_game.pipeline.jobs.costs import Cost
from minority_game.pipeline.jobs.kinds import ENSEMBLE, Job, Kind, count
from minority_game.studies.calm.settings import SmallGame

SECTION = {
    "calm": section(
        alpha=default(NUMBERS, [0.05, 0.1, 0.2]),
        q0=default(NUMBERS, [1, 2, 5, 15, 50]),
        agents=default(COUNT, 2000),
        steps=default(COUNT, 30_000),
        small=section(
            alpha=default(NUMBERS, [1e-9, 1e-7, 1e-6, 1e-5, 1e-4, 0.001, 0.0125, 0.1]),
            p=default(COUNT, 300),
            other_p=default(COUNTS, [50, 100, 500]),
            steps=default(COUNT, 2000),
            ensemble=default(COUNT, 8),
        ),
        full=section(
            alpha=default(NUMBERS, [0.0001, 0.001, 0.0125, 0.1]),
            p=default(COUNT, 100),
            steps=default(COUNT, 4000),
        ),
    )
}
READS = ("seeds",)
# The full game is near its limit once q0 is this many times sqrt(alpha).
_BIAS = 200


FICKLE = Kind(
    "fickle",
    f"{__package__}.fickle:volatility",
    lambda run: Cost(run.steps * (1e-5 + 4e-10 * run.p**2), 40 * run.p**2),
    SmallGame,
    {"seeds": count},
)


def approach(config: Config) -> list[Job]:
    """The time to settle grows like q0, so the largest q0 has all the `steps`."""
    own, seeds = config["calm"], _markets(config)
    largest, jobs = max(1, *map(abs, own["q0"])), []
    for q0 in own["q0"]:
        steps = max(4, round(own["steps"] * max(abs(q0) / largest, 1 / 15)))
        size = {"agents": own["agents"], "steps": steps}
        jobs += ENSEMBLE.jobs("calm", alpha=own["alpha"], q0=q0, **size, **seeds)
    return jobs


def _markets(config: Config) -> Config:
    return {"seed": config["seeds"][0], "seeds": config["calm"]["small"]["ensemble"]}


def small(config: Config) -> list[Job]:
    """The other p are tried at the smallest alpha, and at the smallest that the full game has."""
    own, alphas = config["calm"]["small"], config["calm"]["full"]["alpha"]
    size, checked = {"steps": own["steps"], **_markets(config)}, [own["alpha"][0], alphas[0]]
    return [
        *FICKLE.jobs("calm.small", alpha=own["alpha"] + alphas, p=own["p"], **size),
        *FICKLE.jobs("calm.small", alpha=checked, p=own["other_p"], **size),
    ]


def full(config: Config) -> list[Job]:
    own, jobs = config["calm"]["full"], []
    for alpha in own["alpha"]:
        q0 = float(f"{_BIAS * math.sqrt(abs(alpha)):.2g}")
        size = {"p": own["p"], "steps": own["steps"], **_markets(config)}
        jobs += ENSEMBLE.jobs("calm.full", alpha=alpha, q0=q0, **size)
    return jobs


PLANS = (approach, small, full)
