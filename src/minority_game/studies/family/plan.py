"""One setting of each game: in long runs, beside the solver, from two starts, and on-line."""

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

GAMES: dict[str, dict[str, Any]] = {
    "impact": {"impact": 0.1},
    "noise": {"noise": 1.0},
    "similarity": {"similarity": 0.75},
    "majority": {"majority": 0.25},
    "forgetting": {"forgetting": 0.1},
    "grand_canonical": {"model": "grand_canonical", "threshold": 0.1},
    "spherical": {"model": "spherical"},
    "mix": {"impact": 0.1, "noise": 0.7, "similarity": 0.3},
}
# These have no closed form. The solver is their theory, over the same few steps as the game.
SOLVED_ONLY, _SOLVER_STEPS = ("majority", "forgetting"), 40
# Alphas at about 0.8 and 1.25 times each game's alpha_c.
_ACROSS = {"impact": [0.58, 0.9], "noise": [0.165, 0.26], "mix": [0.75, 1.17]}
_ACROSS["similarity"] = [0.13, 0.21]
# Fat tails need a small p. The first half of the steps is dropped, as its transient fakes them.
_TAILS = {"agents": 1000, "alpha": 0.008, "game": "online", "model": "grand_canonical"}
_TAILS |= {"producers": 150, "threshold": 0.01}

_SEEDS: dict[str, Any] = {"extras": {"seeds": count}, "any_game": True}
STARTS = Kind(
    "memory", f"{__package__}.experiment:two_starts", lambda run: game_cost(run).times(2), **_SEEDS
)
TAILS = Kind("tails", f"{__package__}.experiment:tails", lambda run: game_cost(run, True), **_SEEDS)


def _size(config: Config) -> Config:
    own = config["family"]
    seeds = {"seed": config["seeds"][0], "seeds": own["ensemble"]}
    return {"agents": own["agents"], "steps": own["steps"], **seeds}


def _effort(own: Config, name: str, alpha: float) -> Config:
    """A small p scatters most and costs least, so it gets more markets. Noise settles slowly."""
    if name in SOLVED_ONLY:
        more = max(1, min(24, round(6 / alpha)))
        return {"steps": min(_SOLVER_STEPS, own["steps"]), "seeds": more * own["ensemble"]}
    if name == "noise":
        return {"steps": own["steps"] * own["longer"]} if 0.25 < alpha < 1 else {}
    least = 4 if name == "grand_canonical" else 1  # its producers add a scatter of their own
    more = 1 if name == "spherical" else max(least, min(6, round(3 / alpha)))
    return {"seeds": more * own["ensemble"]}


def runs(config: Config) -> list[Job]:
    own, size, jobs = config["family"], _size(config), []
    for name, rules in GAMES.items():
        for alpha in own["alpha"][-1:] if name == "mix" else own["alpha"]:
            effort = _effort(own, name, alpha) if alpha > 0 else {}
            jobs += ENSEMBLE.jobs("family", alpha=alpha, **size | effort, **rules)
    small = size | {"agents": max(1, 3 * own["agents"] // 10), "steps": max(2, own["steps"] // 2)}
    for name in ("mix", "grand_canonical"):
        alpha = own["alpha"][-1] / 2
        jobs += ENSEMBLE.jobs("family", alpha=alpha, game="online", **small, **GAMES[name])
    return jobs


def solutions(config: Config) -> list[Job]:
    own, seed = config["family"], config["seeds"][0]
    size = {"steps": min(_SOLVER_STEPS, own["steps"]), "samples": own["samples"], "seed": seed}
    points = {"alpha": own["alpha"], "replicas": 4, "matrices": False, **size}
    return [job for name in SOLVED_ONLY for job in DMFT.jobs("family", **points, **GAMES[name])]


def starts(config: Config) -> list[Job]:
    """Below alpha_c the markets differ widely, and above it they take long to forget."""
    own, size, jobs = config["family"], _size(config), []
    for name, (below, above) in _ACROSS.items():
        many = {"steps": 2 * own["steps"], "seeds": 3 * own["ensemble"]}
        long = {"steps": own["steps"] * (own["longer"] if name == "similarity" else 2)}
        jobs += STARTS.jobs("family", alpha=below, **size | many, **GAMES[name])
        jobs += STARTS.jobs("family", alpha=above, **size | long, **GAMES[name])
    return jobs


def tails(config: Config) -> list[Job]:
    own = config["family"]["tails"]
    seeds = {"seed": config["seeds"][0], "seeds": own["ensemble"]}
    return TAILS.jobs("family.tails", steps=own["steps"], **_TAILS, **seeds)


PLANS = (runs, solutions, starts, tails)
MEMORY, memories = STARTS, starts  # as the rule files of 1.2.0 name them
