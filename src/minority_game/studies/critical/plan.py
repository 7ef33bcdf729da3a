"""This module plans long runs across alpha_c, and many short ones for the predictability H.

alpha is p / N, for N agents and p values of the information. H says how well the information
predicts the total bid, and vanishes below the critical alpha_c. q0 is the agents' initial bias.

`KIND.jobs(key, ...)` returns a job for each combination of the values that it is given, and its
errors name that key of the config. With `seeds`, one job is an ensemble: it repeats the run on that
many markets (random draws of the strategies), from `seed` upwards. The main seeds are the config's
top-level `seeds`. Both kinds, `SIMULATE` and `ENSEMBLE`, play the game and measure its observables.
"""

from minority_game.pipeline.config.merge import Config
from minority_game.pipeline.config.schema import COUNT, NUMBER, NUMBERS, default, section
from minority_game.pipeline.jobs.kinds import ENSEMBLE, SIMULATE, Job

SECTION = {
    "critical": section(
        alpha=NUMBERS,
        q0=NUMBER,
        agents=COUNT,
        steps=COUNT,
        more_seeds=default(COUNT, 1),
        predictability=section(
            fitted=default(NUMBERS, [0.38, 0.4, 0.42, 0.44, 0.46, 0.48, 0.5]),
            shown=default(NUMBERS, [0.1, 0.2, 0.25, 0.3, 0.325, 0.35, 0.7, 1, 2, 4]),
            steps=default(COUNT, 2000),
            ensemble=default(COUNT, 64),
        ),
    )
}
READS = ("seeds",)

_APPROXIMATE_ALPHA_C = 0.34


def runs(config: Config) -> list[Job]:
    """Returns a long run for each alpha and each of the main seeds."""
    grid = {key: config["critical"][key] for key in ("alpha", "q0", "agents", "steps")}
    return SIMULATE.jobs("critical", **grid, seed=config["seeds"])


def more_runs(config: Config) -> list[Job]:
    """Returns long runs on `more_seeds` further seeds, at the two alphas nearest to alpha_c."""
    settings = config["critical"]
    by_distance = sorted(settings["alpha"], key=lambda alpha: abs(alpha - _APPROXIMATE_ALPHA_C))
    shared_settings = {key: settings[key] for key in ("q0", "agents", "steps")}
    markets = {"seed": config["seeds"][-1] + 1, "seeds": settings["more_seeds"]}
    return ENSEMBLE.jobs("critical", alpha=sorted(by_distance[:2]), **shared_settings, **markets)


def predictability(config: Config) -> list[Job]:
    """Returns short runs that measure the predictability H against alpha.

    The alphas to which a curve is `fitted` get `ensemble` markets. Those that are only `shown` in
    the figure get as many markets as there are main seeds.
    """
    settings = config["critical"]["predictability"]
    agents = config["critical"]["agents"]
    steps = min(settings["steps"], config["critical"]["steps"])
    shared_settings = {"agents": agents, "steps": steps, "seed": config["seeds"][0]}
    # A market needs p = alpha N >= 1. If it is too small for that, a fitted alpha is raised and a
    # shown one is dropped. An alpha of 0 or less is left for `jobs` to refuse.
    fitted_alphas = [max(alpha, 1 / agents) if alpha > 0 else alpha for alpha in settings["fitted"]]
    shown_alphas = [
        alpha
        for alpha in settings["shown"]
        if alpha not in settings["fitted"] and not 0 < alpha * agents < 1
    ]
    key = "critical.predictability"
    return [
        *ENSEMBLE.jobs(key, alpha=fitted_alphas, **shared_settings, seeds=settings["ensemble"]),
        *ENSEMBLE.jobs(key, alpha=shown_alphas, **shared_settings, seeds=len(config["seeds"])),
    ]


PLANS = (runs, more_runs, predictability)
