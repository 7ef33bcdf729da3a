"""Runs at fixed p and falling alpha: from a uniform start, and two closer looks."""

from minority_game.parameters import Parameters
from minority_game.pipeline.config.merge import Config
from minority_game.pipeline.config.schema import COUNT, NUMBERS, SEEDS, default, section
from minority_game.pipeline.jobs.costs import Cost, game_cost
from minority_game.pipeline.jobs.kinds import Job, Kind

SECTION = {
    "limit": section(
        alpha=NUMBERS,
        q0=NUMBERS,
        p=COUNT,
        seeds=SEEDS,
        steps=COUNT,
        prepared_q0=default(NUMBERS, [0.15, 0.2, 0.23]),
        frozen=section(
            halvings=default({"type": "integer", "minimum": 0, "maximum": 10}, 1),
            seeds=default(COUNT, 4),
        ),
    )
}
READS = ()
# Above this q0, every run of the limit freezes.
_FREEZES_ABOVE = 0.25


def _cost(run: Parameters) -> Cost:
    cost = game_cost(run)
    return cost._replace(bytes=cost.bytes + 72 * run.agents)


LIMIT = Kind("limit", f"{__package__}.experiment:uniform", _cost)
PREPARED = Kind("prepared", f"{__package__}.experiment:prepared", _cost)
FROZEN = Kind("frozen", f"{__package__}.experiment:frozen", _cost)


def _smaller_half(own: Config) -> list[float]:
    return list(own["alpha"][: len(own["alpha"]) // 2 + 1])


def runs(config: Config) -> list[Job]:
    own = config["limit"]
    grid = {key: own[key] for key in ("alpha", "q0", "p", "steps")}
    return LIMIT.jobs("limit", **grid, seed=own["seeds"])


def prepared_runs(config: Config) -> list[Job]:
    """A uniform start reaches the oscillation only at a q0 too small to test its q0 dependence.

    The runs are short and p is large. Otherwise the oscillation drifts into a single mu, and the
    agents whose strategies differ there all swing alike, which is not the paper's state.
    """
    own = config["limit"]
    size = {"p": 4 * own["p"], "steps": min(40, own["steps"]), "seed": own["seeds"]}
    alphas = own["alpha"][-5:-1] or own["alpha"]
    return PREPARED.jobs("limit", alpha=alphas, q0=own["prepared_q0"], **size)


def frozen_runs(config: Config) -> list[Job]:
    """The low branch nears its limit slowly and scatters widely, but its runs are cheap."""
    own, more = config["limit"], config["limit"]["frozen"]
    deeper = [own["alpha"][0] / 2**k for k in range(more["halvings"], 0, -1)]
    return FROZEN.jobs(
        "limit.frozen",
        alpha=deeper + _smaller_half(own),
        q0=[q0 for q0 in own["q0"] if abs(q0) > _FREEZES_ABOVE] or 1,
        p=own["p"],
        steps=own["steps"],
        seed=list(range(own["seeds"][0], own["seeds"][0] + min(more["seeds"], 10**5))),
    )


PLANS = (runs, prepared_runs, frozen_runs)
