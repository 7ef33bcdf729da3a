"""This module plans runs at fixed p and falling alpha.

alpha is p / N, for N agents and p values of the information, and q0 is the agents' initial
valuation, their bias towards one strategy. The main runs start all agents at q0. Further runs look
more closely at the oscillating state, which has a high volatility, and at the frozen state, in
which few agents switch strategy and the volatility is low.

`KIND.jobs(key, ...)` returns a job for each combination of the values that it is given, and its
errors name that key of the config. Given `p` and `alpha`, it sets N = p / alpha. The config's lists
are sorted.
"""

from minority_game.parameters import Parameters
from minority_game.pipeline.config.merge import Config
from minority_game.pipeline.config.schema import COUNT, NUMBERS, SEEDS, default, section
from minority_game.pipeline.jobs.costs import Cost, game_cost
from minority_game.pipeline.jobs.kinds import Job, Kind

# SECTION is the schema of the study's own config keys. READS names the other keys that it may see.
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

# At small alpha, every run from a larger |q0| than this freezes.
_FREEZES_ABOVE_Q0 = 0.25
# This many seeds already exceed the limit on jobs, so a longer list need not be built.
_MAX_LISTED_SEEDS = 10**5


def _cost_with_valuations(run: Parameters) -> Cost:
    """Estimates a game's time and memory, plus nine floats per agent to analyse its valuations."""
    cost = game_cost(run)
    return cost._replace(bytes=cost.bytes + 72 * run.agents)


_EXPERIMENT = f"{__package__}.experiment"
LIMIT = Kind("limit", f"{_EXPERIMENT}:play_from_uniform_start", _cost_with_valuations)
PREPARED = Kind("prepared", f"{_EXPERIMENT}:play_from_oscillation", _cost_with_valuations)
FROZEN = Kind("frozen", f"{_EXPERIMENT}:measure_frozen_response", _cost_with_valuations)


def runs(config: Config) -> list[Job]:
    """Returns a run in which all agents start at q0, for each alpha, q0 and seed."""
    settings = config["limit"]
    grid = {key: settings[key] for key in ("alpha", "q0", "p", "steps")}
    return LIMIT.jobs("limit", **grid, seed=settings["seeds"])


def prepared_runs(config: Config) -> list[Job]:
    """Returns runs that start inside the oscillation, at up to four alphas just below the largest.

    With all agents at q0, a game reaches the oscillation only if q0 is very small. That range is
    too narrow to test how the oscillation depends on q0.

    The runs are short and p is large. Otherwise the oscillation drifts into a single value of the
    information, and the agents whose strategies differ there all swing alike, which is not the
    paper's state.
    """
    settings = config["limit"]
    return PREPARED.jobs(
        "limit",
        alpha=settings["alpha"][-5:-1] or settings["alpha"],
        q0=settings["prepared_q0"],
        p=4 * settings["p"],
        steps=min(40, settings["steps"]),
        seed=settings["seeds"],
    )


def frozen_runs(config: Config) -> list[Job]:
    """Returns runs from each q0 that freezes, at the smaller alphas and at some below them.

    The frozen state nears its limit slowly and scatters widely, but its runs are cheap. So they
    have their own number of seeds, and halve the smallest alpha `halvings` times. If no q0 of the
    config freezes, they start from q0 = 1.
    """
    settings = config["limit"]
    alphas = settings["alpha"]
    halved_alphas = [alphas[0] / 2**times for times in range(settings["frozen"]["halvings"], 0, -1)]
    smaller_alphas = alphas[: len(alphas) // 2 + 1]
    first_seed = settings["seeds"][0]
    seed_count = min(settings["frozen"]["seeds"], _MAX_LISTED_SEEDS)
    return FROZEN.jobs(
        "limit.frozen",
        alpha=[*halved_alphas, *smaller_alphas],
        q0=[q0 for q0 in settings["q0"] if abs(q0) > _FREEZES_ABOVE_Q0] or 1,
        p=settings["p"],
        steps=settings["steps"],
        seed=list(range(first_seed, first_seed + seed_count)),
    )


# The workflow checks and plays the jobs of each function that is listed here.
PLANS = (runs, prepared_runs, frozen_runs)
