"""Long runs across alpha_c, and many short ones for the predictability."""

from minority_game.pipeline.config.merge import Config
from minority_game.pipeline.config.schema import COUNT, NUMBER, NUMBERS, default, section
from minority_game.pipeline.jobs.kinds import ENSEMBLE, SIMULATE, Job

SECTION = {
    "critical": section(
        alpha=NUMBERS,
        q0=NUMBER,
        agents=COUNT,
        steps=COUNT,
        more_seeds=default(COUNT, 1),
        predictability=section(
            fitted=default(NUMBERS, [0.38, 0.4, 0.42, 0.44, 0.46, 0.48, 0.5]),
            shown=default(NUMBERS, [0.1, 0.2, 0.25, 0.3, 0.325, 0.35, 0.7, 1, 2, 4]),
            steps=default(COUNT, 2000),
            ensemble=default(COUNT, 64),
        ),
    )
}
READS = ("seeds",)
_NEAR_ALPHA_C = 0.34


def runs(config: Config) -> list[Job]:
    own = {key: config["critical"][key] for key in ("alpha", "q0", "agents", "steps")}
    return SIMULATE.jobs("critical", **own, seed=config["seeds"])


def more_runs(config: Config) -> list[Job]:
    """Further seeds at the two alphas nearest to alpha_c."""
    own = config["critical"]
    near = sorted(sorted(own["alpha"], key=lambda alpha: abs(alpha - _NEAR_ALPHA_C))[:2])
    size = {key: own[key] for key in ("q0", "agents", "steps")}
    seeds = {"seed": config["seeds"][-1] + 1, "seeds": own["more_seeds"]}
    return ENSEMBLE.jobs("critical", alpha=near, **size, **seeds)


def predictability(config: Config) -> list[Job]:
    own, key = config["critical"]["predictability"], "critical.predictability"
    agents, steps = config["critical"]["agents"], min(own["steps"], config["critical"]["steps"])
    size = {"agents": agents, "steps": steps, "seed": config["seeds"][0]}
    shown = [alpha for alpha in own["shown"] if alpha not in own["fitted"]]
    shown = [alpha for alpha in shown if not 0 < alpha * agents < 1]
    fitted = [max(alpha, 1 / agents) if alpha > 0 else alpha for alpha in own["fitted"]]
    return [
        *ENSEMBLE.jobs(key, alpha=fitted, **size, seeds=own["ensemble"]),
        *ENSEMBLE.jobs(key, alpha=shown, **size, seeds=len(config["seeds"])),
    ]


PLANS = (runs, more_runs, predictability)
