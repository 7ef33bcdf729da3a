"""This module declares the study's settings and kinds of run, and turns the settings into jobs.

alpha is p / N, for N agents and p values of the information, and q0 is the agents' initial
valuation. `KIND.jobs(key, ...)` returns a job for each combination of the values that it is given,
and its errors name that key of the config. A market is one random draw of the agents' strategies.
"""

from minority_game.pipeline.config.merge import Config
from minority_game.pipeline.config.schema import COUNT, NUMBERS, default, section
from minority_game.pipeline.jobs.costs import Cost, recording_cost
from minority_game.pipeline.jobs.kinds import Job, Kind, count

# SECTION is the schema of the study's own config keys. READS names the other keys that it may see.
SECTION = {
    "lags": section(
        alpha=NUMBERS, q0=NUMBERS, agents=COUNT, steps=COUNT, ensemble=default(COUNT, 24)
    )
}
READS = ("seeds",)

# A kind of run has a name, the function that computes its result, and an estimate of its cost.
LAGS = Kind("lags", f"{__package__}.experiment:measure_time_correlations", recording_cost)
BIDS = Kind(
    "bids",
    f"{__package__}.experiment:measure_bid_moments",
    lambda run: Cost(seconds=2e-8 * run.agents * run.p, bytes=16 * run.agents * run.p),
    # With `seeds`, one job repeats the run on that many markets, from `seed` upwards.
    extras={"seeds": count},
)


def runs(config: Config) -> list[Job]:
    """Returns a job for each alpha, q0 and seed, which correlates the agents' choices in time."""
    grid = {key: value for key, value in config["lags"].items() if key != "ensemble"}
    return LAGS.jobs("lags", **grid, seed=config["seeds"])


def bids(config: Config) -> list[Job]:
    """Returns one job, which measures the total bid's mean and mean square at the largest alpha.

    It plays many markets, and only for a few steps: it tests formulas for these two moments that
    apply at any step, so the game need not settle.
    """
    settings = config["lags"]
    largest_alpha = settings["alpha"][-1]  # The config's lists are sorted.
    # The job's `seeds` is a count: it plays that many markets, from the config's first seed on.
    markets = {"seed": config["seeds"][0], "seeds": settings["ensemble"]}
    return BIDS.jobs("lags", agents=settings["agents"], alpha=largest_alpha, steps=20, **markets)


# The workflow checks and plays the jobs of each function that is listed here.
PLANS = (runs, bids)
