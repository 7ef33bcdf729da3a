"""This module plans solutions and games that keep their matrices over all pairs of times.

A DMFT job is a solution: the solver samples the theory for infinitely many agents. A TRANSIENT job
is a simulated game. alpha is p / N, for N agents and p values of the information, and q0 is the
agents' initial valuation. `KIND.jobs(key, ...)` returns a job for each combination of the values
that it is given, and its errors name that key of the config.
"""

from minority_game.pipeline.config.merge import Config
from minority_game.pipeline.config.schema import COUNT, NUMBERS, section
from minority_game.pipeline.jobs.kinds import DMFT, TRANSIENT, Job

# SECTION is the schema of the study's own config keys. READS names the other keys that it may see.
SECTION = {"transient": section(alpha=NUMBERS, q0=NUMBERS, steps=COUNT)}
READS = ("seeds", "dmft.agents", "dmft.samples", "dmft.replicas")


def runs(config: Config) -> list[Job]:
    """Returns, for each alpha and q0, one job for the solver and one game for each seed.

    Their sizes come from the config's section `dmft`. The solver shares `samples` sample agents
    among `replicas` independent solutions. With `matrices`, it keeps its functions of two times,
    such as the correlation of the agents' choices and their response to a field.
    """
    grid = config["transient"]
    sizes = config["dmft"]
    seeds = config["seeds"]
    solver_settings = {"samples": sizes["samples"], "replicas": sizes["replicas"], "matrices": True}
    return [
        *DMFT.jobs("transient", seed=seeds[0], **grid, **solver_settings),
        *TRANSIENT.jobs("transient", agents=sizes["agents"], seed=seeds, **grid),
    ]


# The workflow checks and plays the jobs of each function that is listed here.
PLANS = (runs,)
