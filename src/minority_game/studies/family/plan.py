"""This module plans the runs of several variants of the game, each at one value of its settings.

A variant is a change to the paper's game, such as `noise`. The games are played in batch form and
on-line (round by round), beside the solver for N = infinity (the kind DMFT), and from two different
initial valuations. alpha is p / N, for N agents and p values of the information. alpha_c is a
game's critical alpha.

`KIND.jobs(key, ...)` returns a job for each combination of the values that it is given, and its
errors name that key of the config. With `seeds`, one job is an ensemble: it repeats the run on that
many markets (random draws of the strategies), from `seed` upwards.

`config["family"]` holds this study's settings. Of these, `ensemble` is the usual number of markets,
`longer` multiplies the steps of games that settle slowly, and `samples` is the number of agents
that the solver follows.
"""

from typing import Any

from minority_game.pipeline.config.merge import Config
from minority_game.pipeline.config.schema import COUNT, NUMBERS, default, section
from minority_game.pipeline.jobs.costs import game_cost
from minority_game.pipeline.jobs.kinds import DMFT, ENSEMBLE, Job, Kind, count

SECTION = {
    "family": section(
        alpha=default(NUMBERS, [0.15, 0.4, 0.8, 1.5, 3]),
        agents=default(COUNT, 1000),
        steps=default(COUNT, 400),
        ensemble=default(COUNT, 8),
        longer=default(COUNT, 12),
        samples=default(COUNT, 100_000),
        tails=section(steps=default(COUNT, 50_000), ensemble=default(COUNT, 8)),
    )
}
READS = ("seeds",)

# Each game of this study has a name, and the settings in which it differs from the paper's game.
# In the grand canonical game agents may stay out, and in the spherical game choices are continuous.
GAME_SETTINGS: dict[str, dict[str, Any]] = {
    "impact": {"impact": 0.1},
    "noise": {"noise": 1.0},
    "similarity": {"similarity": 0.75},
    "majority": {"majority": 0.25},
    "forgetting": {"forgetting": 0.1},
    "grand_canonical": {"model": "grand_canonical", "threshold": 0.1},
    "spherical": {"model": "spherical"},
    "mix": {"impact": 0.1, "noise": 0.7, "similarity": 0.3},
}
# These games have no closed form. Their theory is the solver, over the same few steps as the game.
GAMES_WITHOUT_CLOSED_FORM = ("majority", "forgetting")
_MAX_SOLVER_STEPS = 40
# These alphas are about 0.8 and 1.25 times each game's own alpha_c.
_ALPHAS_AROUND_ALPHA_C = {
    "impact": (0.58, 0.9),
    "noise": (0.165, 0.26),
    "mix": (0.75, 1.17),
    "similarity": (0.13, 0.21),
}
# Fat tails need a small p, which is 8 here. There are `producers` times p agents who always trade.
_FAT_TAILED_GAME = {
    "agents": 1000,
    "alpha": 0.008,
    "game": "online",
    "model": "grand_canonical",
    "producers": 150,
    "threshold": 0.01,
}

# A `Kind` of job has a folder for its runs, a function that computes one, and an estimate of its
# cost. `extras` are its settings beyond the game's, and `any_game` allows variants.
STARTS = Kind(
    "memory",
    f"{__package__}.experiment:compare_two_starts",
    lambda run: game_cost(run).times(2),
    extras={"seeds": count},
    any_game=True,
)
TAILS = Kind(
    "tails",
    f"{__package__}.experiment:measure_tails",
    lambda run: game_cost(run, with_bids=True),
    extras={"seeds": count},
    any_game=True,
)


def _usual_size(config: Config) -> Config:
    """Returns the agents, steps, first seed and number of markets that a job has by default."""
    settings = config["family"]
    markets = {"seed": config["seeds"][0], "seeds": settings["ensemble"]}
    return {"agents": settings["agents"], "steps": settings["steps"], **markets}


def _size_overrides(settings: Config, game_name: str, alpha: float) -> Config:
    """Returns the steps or the number of markets that a game needs in place of the usual ones.

    A small alpha scatters most and costs least, so it gets more markets. A game with noise settles
    slowly at middling alpha, so there it gets more steps. `settings` is the study's config section.
    """
    if game_name in GAMES_WITHOUT_CLOSED_FORM:
        market_factor = max(1, min(24, round(6 / alpha)))
        steps = min(_MAX_SOLVER_STEPS, settings["steps"])
        return {"steps": steps, "seeds": market_factor * settings["ensemble"]}
    if game_name == "noise":
        return {"steps": settings["steps"] * settings["longer"]} if 0.25 < alpha < 1 else {}
    if game_name == "spherical":
        return {}
    # The producers of the grand canonical game, who always trade, add a scatter of their own.
    least_factor = 4 if game_name == "grand_canonical" else 1
    market_factor = max(least_factor, min(6, round(3 / alpha)))
    return {"seeds": market_factor * settings["ensemble"]}


def runs(config: Config) -> list[Job]:
    """Returns an ensemble of each batch game at each alpha, and smaller ones of two on-line games.

    The batch game "mix", which combines three variants, is played only at the largest alpha.
    """
    settings = config["family"]
    usual_size = _usual_size(config)
    largest_alpha = max(settings["alpha"])
    jobs = []
    for game_name, variants in GAME_SETTINGS.items():
        alphas = [largest_alpha] if game_name == "mix" else settings["alpha"]
        for alpha in alphas:
            # An alpha of 0 or less goes on to `jobs`, which refuses it with a clear message.
            overrides = _size_overrides(settings, game_name, alpha) if alpha > 0 else {}
            jobs += ENSEMBLE.jobs("family", alpha=alpha, **(usual_size | overrides), **variants)

    online_size = usual_size | {
        "agents": max(1, 3 * settings["agents"] // 10),
        "steps": max(2, settings["steps"] // 2),
    }
    for game_name in ("mix", "grand_canonical"):
        jobs += ENSEMBLE.jobs(
            "family",
            alpha=largest_alpha / 2,
            game="online",
            **online_size,
            **GAME_SETTINGS[game_name],
        )
    return jobs


def solutions(config: Config) -> list[Job]:
    """Returns a solver job at each alpha, for each game that has no closed form.

    A job takes its errors from the spread of `replicas` independent solutions. It does not store
    the `matrices` of correlation and response over pairs of times.
    """
    settings = config["family"]
    jobs = []
    for game_name in GAMES_WITHOUT_CLOSED_FORM:
        jobs += DMFT.jobs(
            "family",
            alpha=settings["alpha"],
            replicas=4,
            matrices=False,
            steps=min(_MAX_SOLVER_STEPS, settings["steps"]),
            samples=settings["samples"],
            seed=config["seeds"][0],
            **GAME_SETTINGS[game_name],
        )
    return jobs


def starts(config: Config) -> list[Job]:
    """Returns jobs that play each market from two starts, below and above its game's alpha_c.

    Below alpha_c the markets differ widely, so there are more of them. Above it they take long to
    forget their start, most of all with similar strategies.
    """
    settings = config["family"]
    usual_size = _usual_size(config)
    size_below = usual_size | {"steps": 2 * settings["steps"], "seeds": 3 * settings["ensemble"]}
    jobs = []
    for game_name, (alpha_below, alpha_above) in _ALPHAS_AROUND_ALPHA_C.items():
        step_factor = settings["longer"] if game_name == "similarity" else 2
        size_above = usual_size | {"steps": settings["steps"] * step_factor}
        jobs += STARTS.jobs("family", alpha=alpha_below, **size_below, **GAME_SETTINGS[game_name])
        jobs += STARTS.jobs("family", alpha=alpha_above, **size_above, **GAME_SETTINGS[game_name])
    return jobs


def tails(config: Config) -> list[Job]:
    """Returns the job that looks for fat tails in the on-line grand canonical game's total bid.

    The default burn-in drops the first half of the steps, whose transient would fake fat tails.
    """
    settings = config["family"]["tails"]
    markets = {"seed": config["seeds"][0], "seeds": settings["ensemble"]}
    return TAILS.jobs("family.tails", steps=settings["steps"], **_FAT_TAILED_GAME, **markets)


PLANS = (runs, solutions, starts, tails)

# The rule files of release 1.2.0 use these names.
MEMORY = STARTS
memories = starts
