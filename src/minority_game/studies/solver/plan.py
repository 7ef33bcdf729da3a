"""This module plans the solver and the game at the same points, and ensembles at small alpha.

The solver samples the dynamical mean-field theory, which is the game at N = infinity. Its jobs are
of the kind DMFT. alpha is p / N, for N agents and p values of the information, and q0 is the
agents' initial valuation. sigma is the volatility, and alpha_c the critical alpha.

`KIND.jobs(key, ...)` returns a job for each combination of the values that it is given, and its
errors name that key of the config. With `seeds`, one job is an ensemble: it repeats the run on that
many markets (random draws of the strategies), from `seed` upwards.
"""

import itertools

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
READS = ("seeds",)  # The plans read these keys of the config, besides their own SECTION.

# Below this alpha, single runs scatter so much that the comparison needs ensembles of markets.
USE_ENSEMBLES_BELOW_ALPHA = 0.5
# Below this alpha, p sets the finite-size bias. So the ensembles hold p fixed by raising N, up to
# the given factor.
_FIXED_P_BELOW_ALPHA = 0.15
_MAX_SIZE_FACTOR = 8
# From a larger |q0| than this, a market at small alpha is calm and does not oscillate.
_CALM_ABOVE_Q0 = 0.25
_CRITICAL_ALPHA_MIN, _CRITICAL_ALPHA_MAX = 0.28, 0.38


def _solver_jobs(
    config: Config, alpha: float | list[float], q0: float | list[float], sample_factor: float = 1
) -> list[Job]:
    """Returns a solver job for each alpha and q0, with `sample_factor` times the usual samples.

    The samples are single agents, shared among `replicas` independent solutions that give the error
    bars. `matrices=False` leaves the two-time correlation and response out of the stored result.
    """
    settings = config["dmft"]
    return DMFT.jobs(
        "dmft",
        steps=settings["steps"],
        samples=round(sample_factor * settings["samples"]),
        alpha=alpha,
        q0=q0,
        seed=config["seeds"][0],
        replicas=settings["replicas"],
        matrices=False,
    )


def runs(config: Config) -> list[Job]:
    """Returns, for each alpha and q0, one job for the solver and one game for each seed."""
    settings = config["dmft"]
    grid = {key: settings[key] for key in ("agents", "alpha", "q0", "steps")}
    return [
        *_solver_jobs(config, settings["alpha"], settings["q0"]),
        *SIMULATE.jobs("dmft", seed=config["seeds"], **grid),
    ]


def ensembles(config: Config) -> list[Job]:
    """Returns a solver job and an ensemble of games for each small alpha and each q0.

    The config's `ensemble` is the number of markets where sigma scatters most: in calm markets (a
    large |q0| at very small alpha), and at a small |q0| near alpha_c. The other points get a third
    as many. If no alpha is small, the smallest one is used.
    """
    settings = config["dmft"]
    small_alphas = [alpha for alpha in settings["alpha"] if 0 < alpha < USE_ENSEMBLES_BELOW_ALPHA]
    jobs = []
    for alpha, q0 in itertools.product(small_alphas or [min(settings["alpha"])], settings["q0"]):
        size_factor = min(_MAX_SIZE_FACTOR, max(1, _FIXED_P_BELOW_ALPHA / alpha))
        is_biased = abs(q0) > _CALM_ABOVE_Q0
        is_calm = is_biased and size_factor > 1
        is_critical = not is_biased and _CRITICAL_ALPHA_MIN < alpha < _CRITICAL_ALPHA_MAX
        market_count = settings["ensemble"]
        if not (is_calm or is_critical):
            market_count = max(2, market_count // 3)
        # In a calm market the solver scatters too, and its error must not be the larger one.
        jobs += _solver_jobs(config, alpha, q0, 5 * size_factor if is_calm else size_factor)
        jobs += ENSEMBLE.jobs(
            "dmft",
            alpha=alpha,
            q0=q0,
            agents=round(size_factor * settings["agents"]),
            steps=settings["steps"],
            seeds=market_count,
            seed=config["seeds"][0],
        )
    return jobs


PLANS = (runs, ensembles)
