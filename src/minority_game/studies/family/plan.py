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
EDGES = tuple(k / 2 for k in range(25))  # of |A|, in standard deviations
LAGS = (1, 2, 3, 5, 10, 20, 30, 50, 100)

_SEEDS: dict[str, Any] = {"extras": {"seeds": count}, "any_game": True}
MEMORY = Kind(
    "memory", f"{__package__}.experiment:memory", lambda run: game_cost(run).times(2), **_SEEDS
)
TAILS = Kind("tails", f"{__package__}.experiment:tails", lambda run: game_cost(run, True), **_SEEDS)


def _size(config: Config) -> Config:
    own = config["family"]
    seeds = {"seed": config["seeds"][0], "seeds": own["ensemble"]}
    return {"agents": own["agents"], "steps": own["steps"], **seeds}


def runs(config: Config) -> list[Job]:
    own, size, jobs = config["family"], _size(config), []
    for name, rules in GAMES.items():
        alpha = own["alpha"][-1] if name == "mix" else own["alpha"]
        short = {"steps": min(_SOLVER_STEPS, own["steps"])} if name in SOLVED_ONLY else {}
        jobs += ENSEMBLE.jobs("family", alpha=alpha, **size | short, **rules)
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


def memories(config: Config) -> list[Job]:
    size = _size(config) | {"steps": 2 * config["family"]["steps"]}
    points = _ACROSS.items()
    return [
        job for name, at in points for job in MEMORY.jobs("family", alpha=at, **size, **GAMES[name])
    ]


def tails(config: Config) -> list[Job]:
    own = config["family"]["tails"]
    seeds = {"seed": config["seeds"][0], "seeds": own["ensemble"]}
    return TAILS.jobs("family.tails", steps=own["steps"], **_TAILS, **seeds)


PLANS = (runs, solutions, memories, tails)
