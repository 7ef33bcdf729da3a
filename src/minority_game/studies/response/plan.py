"""Row sums of G from the solver, and the game under a steady field, at the solver study's sizes."""

from minority_game.parameters import SolverParameters
from minority_game.pipeline.config.merge import Config
from minority_game.pipeline.config.schema import COUNT, NUMBERS, default, section
from minority_game.pipeline.jobs.costs import game_cost, solver_cost
from minority_game.pipeline.jobs.kinds import Job, Kind, count

SECTION = {
    "response": section(
        above=default(NUMBERS, [1, 2, 4]),
        below=default(NUMBERS, [0.1, 0.2]),
        ensemble=default(COUNT, 8),
    )
}
READS = ("seeds", "dmft.agents", "dmft.samples", "dmft.steps")
ROW_SUMS = Kind(
    "row_sums", f"{__package__}.solved:row_sums", solver_cost, SolverParameters, {"seeds": count}
)
NUDGED = Kind(
    "nudged",
    f"{__package__}.played:nudged",
    lambda run: game_cost(run).times(2),
    extras={"seeds": count},
)


def runs(config: Config) -> list[Job]:
    own, size = config["response"], config["dmft"]
    seeds = {"seed": config["seeds"][0], "seeds": own["ensemble"]}
    samples = max(size["samples"] // 4, 20 * size["steps"])
    solver = {"steps": size["steps"], "samples": samples, "replicas": 2}
    game = {"agents": size["agents"], "steps": 10 * size["steps"]}
    return [
        *ROW_SUMS.jobs("response", alpha=own["below"] + own["above"], **solver, **seeds),
        *NUDGED.jobs("response", alpha=own["above"], **game, **seeds),
    ]


PLANS = (runs,)
