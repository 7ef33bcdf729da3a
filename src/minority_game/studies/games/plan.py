"""Small markets of the other games: the figure's runs, and more seeds and sizes for the claims."""

from collections.abc import Iterator
from typing import Any

from minority_game.pipeline.config.merge import Config
from minority_game.pipeline.config.schema import (
    COUNT,
    COUNTS,
    NUMBERS,
    default,
    list_of,
    section,
    whole,
)
from minority_game.pipeline.jobs.costs import Cost
from minority_game.pipeline.jobs.kinds import ENSEMBLE, SIMULATE, Job, Kind, count
from minority_game.studies.games.mixed import MixedMarket

SECTION = {
    "games": section(
        agents=COUNT,
        steps=COUNT,
        alpha=NUMBERS,
        strategies=COUNTS,
        temperature=NUMBERS,
        history=section(agents=COUNTS, memory=list_of(whole(1, 30))),
        more_seeds=default(COUNT, 13),
        mixed=section(
            agents=default(COUNTS, [200, 400, 600, 800]), memory=default(whole(2, 20), 10)
        ),
    )
}
READS = ("seeds",)
# The minimum of sigma lies in here. Thermal runs are dear, so only these get more seeds.
NEAR_MINIMUM = 0.2, 0.6
_LARGEST_WARM_ALPHA = 1.5
_CROWDED = [0.003125, 0.00625, 0.0125, 0.025]


def _mixed_cost(run: MixedMarket) -> Cost:
    entries, rounds = run.agents * 2**run.memory, run.steps * 2**run.memory
    return Cost(rounds * (1e-7 + 4e-10 * run.agents), 10 * entries + 32 * rounds)


MIXED = Kind("mixed", f"{__package__}.mixed:gains", _mixed_cost, MixedMarket, {"seeds": count})


def _size(own: Config) -> Config:
    return {"agents": own["agents"], "steps": own["steps"]}


def _markets(config: Config, more: int = 1) -> Config:
    """The main seeds, and `more` times `more_seeds` beyond them."""
    seeds = config["seeds"]
    return {"seed": seeds[0], "seeds": len(seeds) + more * config["games"]["more_seeds"]}


def _histories(own: Config) -> Iterator[dict[str, Any]]:
    rules = {"steps": own["steps"], "game": "online", "information": "history"}
    for agents in own["history"]["agents"]:
        for bits in own["history"]["memory"]:
            yield {**rules, "agents": agents, "alpha": 2**bits / agents}


def runs(config: Config) -> list[Job]:
    own, seeds = config["games"], config["seeds"]
    base = {**_size(own), "alpha": own["alpha"], "seed": seeds}
    warm = {"alpha": [x for x in own["alpha"] if x <= _LARGEST_WARM_ALPHA] or own["alpha"][0]}
    return [
        *SIMULATE.jobs("games", **base, strategies=[2, *own["strategies"]]),
        *SIMULATE.jobs("games", **base, game="online"),
        *SIMULATE.jobs("games", **base | warm, game="online", temperature=own["temperature"]),
        *(
            job
            for one in _histories(own)
            for job in SIMULATE.jobs("games.history", **one, seed=seeds)
        ),
    ]


def sign_runs(config: Config) -> list[Job]:
    seeds = _markets(config, more=3)  # it scatters more
    points = _histories(config["games"])
    return [job for one in points for job in ENSEMBLE.jobs("games", **one, payoff="sign", **seeds)]


def more_runs(config: Config) -> list[Job]:
    own = config["games"]
    seeds = {"seed": config["seeds"][-1] + 1, "seeds": own["more_seeds"]}
    near = [alpha for alpha in own["alpha"] if NEAR_MINIMUM[0] <= alpha <= NEAR_MINIMUM[1]]
    online = {**_size(own), "game": "online", **seeds}
    half = {"seeds": max(1, own["more_seeds"] // 2)}
    return [
        *ENSEMBLE.jobs("games", **_size(own), alpha=own["alpha"], **seeds),
        *ENSEMBLE.jobs("games", alpha=own["alpha"], **online),
        *ENSEMBLE.jobs("games", alpha=near, temperature=own["temperature"], **online | half),
        *(job for one in _histories(own) for job in ENSEMBLE.jobs("games", **one, **seeds)),
    ]


def crowded_runs(config: Config) -> list[Job]:
    """More strategies reach the power of small alpha later than two do."""
    own, seeds = config["games"], _markets(config, more=0)
    size = {"p": max(1, own["agents"] // 8), "steps": own["steps"]}
    return ENSEMBLE.jobs("games", alpha=_CROWDED, strategies=own["strategies"], **size, **seeds)


def strategy_runs(config: Config) -> list[Job]:
    """The theory holds only from an alpha of about S / 2 - 2 / 3 on."""
    own = config["games"]
    alpha = [x for x in own["alpha"] if x > NEAR_MINIMUM[1]] or own["alpha"][-1]
    rules = {"game": "online", "strategies": own["strategies"]}
    return ENSEMBLE.jobs("games", alpha=alpha, **rules, **_size(own), **_markets(config))


def mixed_runs(config: Config) -> list[Job]:
    own = config["games"]
    return MIXED.jobs("games.mixed", **own["mixed"], steps=own["steps"], **_markets(config))


PLANS = (runs, sign_runs, more_runs, crowded_runs, strategy_runs, mixed_runs)
