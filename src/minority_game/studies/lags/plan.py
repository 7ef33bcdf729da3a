"""Runs that keep their spins and bids."""

from minority_game.pipeline.config.merge import Config
from minority_game.pipeline.config.schema import COUNT, NUMBERS, default, section
from minority_game.pipeline.jobs.costs import Cost, recording_cost
from minority_game.pipeline.jobs.kinds import Job, Kind, count

SECTION = {
    "lags": section(
        alpha=NUMBERS, q0=NUMBERS, agents=COUNT, steps=COUNT, ensemble=default(COUNT, 24)
    )
}
READS = ("seeds",)
LAGS = Kind("lags", f"{__package__}.experiment:lags", recording_cost)
BIDS = Kind(
    "bids",
    f"{__package__}.experiment:bids",
    lambda run: Cost(2e-8 * run.agents * run.p, 16 * run.agents * run.p),
    extras={"seeds": count},
)


def runs(config: Config) -> list[Job]:
    own = {key: value for key, value in config["lags"].items() if key != "ensemble"}
    return LAGS.jobs("lags", **own, seed=config["seeds"])


def bids(config: Config) -> list[Job]:
    own = config["lags"]
    seeds = {"seed": config["seeds"][0], "seeds": own["ensemble"]}
    return BIDS.jobs("lags", agents=own["agents"], alpha=own["alpha"][-1], steps=20, **seeds)


PLANS = (runs, bids)
