"""The solver and the game at the same points, and a closer look where single runs scatter."""

import itertools
from typing import Any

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
_CALM_ABOVE, _NEAR_ALPHA_C = 0.25, (0.28, 0.38)


def _solver(config: Config, alpha: Any, q0: Any, growth: float = 1) -> list[Job]:
    own = config["dmft"]
    size = {"steps": own["steps"], "samples": round(growth * own["samples"])}
    point = {"alpha": alpha, "q0": q0, "seed": config["seeds"][0]}
    return DMFT.jobs("dmft", **size, **point, replicas=own["replicas"], matrices=False)


def runs(config: Config) -> list[Job]:
    own = config["dmft"]
    grid = {key: own[key] for key in ("agents", "alpha", "q0", "steps")}
    return [
        *_solver(config, own["alpha"], own["q0"]),
        *SIMULATE.jobs("dmft", seed=config["seeds"], **grid),
    ]


def ensembles(config: Config) -> list[Job]:
    """The full `ensemble` goes where sigma scatters most: in calm markets, and near alpha_c."""
    own, jobs = config["dmft"], []
    alphas = [alpha for alpha in own["alpha"] if 0 < alpha < SCATTERS_BELOW] or own["alpha"][:1]
    for alpha, q0 in itertools.product(alphas, own["q0"]):
        growth = min(_LARGEST_GROWTH, max(1, _FIXED_P_BELOW / alpha))
        is_calm = abs(q0) > _CALM_ABOVE and growth > 1
        is_critical = abs(q0) <= _CALM_ABOVE and _NEAR_ALPHA_C[0] < alpha < _NEAR_ALPHA_C[1]
        markets = own["ensemble"] if is_calm or is_critical else max(2, own["ensemble"] // 3)
        size = {"agents": round(growth * own["agents"]), "steps": own["steps"], "seeds": markets}
        # There the solver scatters too, and its error must not be the larger one.
        jobs += _solver(config, alpha, q0, 5 * growth if is_calm else growth)
        jobs += ENSEMBLE.jobs("dmft", alpha=alpha, q0=q0, **size, seed=config["seeds"][0])
    return jobs


PLANS = (runs, ensembles)
