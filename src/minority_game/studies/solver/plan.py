"""The solver and the game at the same points, and a closer look where single runs scatter."""

from minority_game.pipeline.config.merge import Config
from minority_game.pipeline.config.schema import COUNT, NUMBERS, default, section
from minority_game.pipeline.jobs.kinds import DMFT, ENSEMBLE, SIMULATE, Job

SECTION = {
    "dmft": section(
        alpha=NUMBERS,
        q0=NUMBERS,
        steps=COUNT,
        agents=COUNT,
        samples=COUNT,
        replicas=COUNT,
        ensemble=default(COUNT, 192),
    )
}
READS = ("seeds",)
SCATTERS_BELOW = 0.5
# Below this alpha the closer look holds p fixed, because p sets the finite-size bias there.
_FIXED_P_BELOW, _LARGEST_GROWTH = 0.15, 8


def _solver(config: Config, alpha: float | list[float], growth: float = 1) -> list[Job]:
    own = config["dmft"]
    size = {"steps": own["steps"], "samples": round(growth * own["samples"])}
    point = {"alpha": alpha, "q0": own["q0"], "seed": config["seeds"][0]}
    return DMFT.jobs("dmft", **size, **point, replicas=own["replicas"], matrices=False)


def runs(config: Config) -> list[Job]:
    own = config["dmft"]
    grid = {key: own[key] for key in ("agents", "alpha", "q0", "steps")}
    return [*_solver(config, own["alpha"]), *SIMULATE.jobs("dmft", seed=config["seeds"], **grid)]


def ensembles(config: Config) -> list[Job]:
    own, jobs = config["dmft"], []
    for alpha in [alpha for alpha in own["alpha"] if 0 < alpha < SCATTERS_BELOW] or own["alpha"][
        :1
    ]:
        growth = min(_LARGEST_GROWTH, max(1, _FIXED_P_BELOW / alpha))
        size = {"agents": round(growth * own["agents"]), "steps": own["steps"]}
        seeds = {"seed": config["seeds"][0], "seeds": own["ensemble"]}
        jobs += _solver(config, alpha, 3 * growth)  # or its error would be the larger one
        jobs += ENSEMBLE.jobs("dmft", alpha=alpha, q0=own["q0"], **size, **seeds)
    return jobs


PLANS = (runs, ensembles)
