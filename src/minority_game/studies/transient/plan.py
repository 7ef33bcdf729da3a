"""The solver and the game with all their matrices, at the solver study's sizes."""

from minority_game.pipeline.config.merge import Config
from minority_game.pipeline.config.schema import COUNT, NUMBERS, section
from minority_game.pipeline.jobs.kinds import DMFT, TRANSIENT, Job

SECTION = {"transient": section(alpha=NUMBERS, q0=NUMBERS, steps=COUNT)}
READS = ("seeds", "dmft.agents", "dmft.samples", "dmft.replicas")


def runs(config: Config) -> list[Job]:
    own, seeds, size = config["transient"], config["seeds"], config["dmft"]
    solver = {"samples": size["samples"], "replicas": size["replicas"], "matrices": True}
    return [
        *DMFT.jobs("transient", seed=seeds[0], **own, **solver),
        *TRANSIENT.jobs("transient", agents=size["agents"], seed=seeds, **own),
    ]


PLANS = (runs,)
