"""Bisections in q0: from both starts, at other sizes, at N = infinity, and at a smaller alpha."""

from typing import Any

import attrs

from minority_game.inputs.values import real
from minority_game.parameters import Parameters, SolverParameters
from minority_game.pipeline.config.merge import Config
from minority_game.pipeline.config.schema import (
    COUNT,
    COUNTS,
    NUMBERS,
    SEEDS,
    default,
    section,
    whole,
)
from minority_game.pipeline.jobs.costs import Cost, game_cost, solver_cost
from minority_game.pipeline.jobs.kinds import ENSEMBLE, Job, Kind, count, flag
from minority_game.studies.switch.search import GUIDED_BELOW

SECTION = {
    "switch": section(
        alpha=NUMBERS,
        p=COUNT,
        seeds=SEEDS,
        short_steps=whole(4, 100_000),
        steps=whole(4),
        resolution={"type": "number", "minimum": 1e-6, "maximum": 0.1},
        size_check=section(alpha=NUMBERS, p=COUNTS),
        solver=section(alpha=NUMBERS, samples=COUNT),
        more_seeds=default(COUNT, 4),
        deeper=section(factor=default(COUNT, 4), seeds=default(COUNT, 12)),
        profile=section(
            q0=default(NUMBERS, [0.03, 0.06, 0.09, 0.105, 0.12, 0.14, 0.18, 0.25, 0.4, 1])
        ),
    )
}
READS = ()
MAP_BELOW = 0.001


def _plays(run: Any) -> int:
    """About how many runs a bisection takes, from the map's guess or from nothing."""
    return 4 if run.alpha < GUIDED_BELOW else 11


def _cost(run: Parameters, short_steps: int, **search: Any) -> Cost:
    steps = _plays(run) * short_steps + 3 * run.steps * (run.steps != short_steps)
    cost = game_cost(attrs.evolve(run, steps=steps))
    return cost._replace(bytes=cost.bytes + 24 * run.agents)


def _resolution(name: str, value: object) -> float:
    return real(name, value, 1e-7, 0.1)


SWITCH = Kind(
    "switch",
    f"{__package__}.played:simulated_switch",
    _cost,
    extras={"short_steps": count, "resolution": _resolution, "prepared": flag},
)
DMFT_SWITCH = Kind(
    "dmft_switch",
    f"{__package__}.solved:solved_switch",
    lambda run, resolution: solver_cost(run).times(_plays(run)),
    SolverParameters,
    {"resolution": _resolution},
)


def runs(config: Config) -> list[Job]:
    own = config["switch"]
    shared = {"seed": own["seeds"], "resolution": own["resolution"]}
    search = {"steps": own["steps"], "short_steps": own["short_steps"], **shared}
    solver = {"steps": own["short_steps"], "replicas": 2, **own["solver"], **shared}
    return [
        *SWITCH.jobs("switch", **search, alpha=own["alpha"], p=own["p"], prepared=[False, True]),
        *SWITCH.jobs("switch.size_check", **search, **own["size_check"], prepared=False),
        *DMFT_SWITCH.jobs("switch.solver", **solver),
    ]


def more_runs(config: Config) -> list[Job]:
    """Short runs only, at the alphas where the map is judged."""
    own, first = config["switch"], config["switch"]["seeds"][-1] + 1
    return SWITCH.jobs(
        "switch.more_seeds",
        alpha=[alpha for alpha in own["alpha"] if alpha <= MAP_BELOW] or own["alpha"][0],
        p=own["p"],
        seed=list(range(first, first + min(own["more_seeds"], 10**5))),
        steps=own["short_steps"],
        short_steps=own["short_steps"],
        resolution=own["resolution"],
        prepared=False,
    )


def deeper_runs(config: Config) -> list[Job]:
    """Short runs only, and half the p: both leave the switch where it is."""
    own, first = config["switch"], config["switch"]["seeds"][0]
    return SWITCH.jobs(
        "switch.deeper",
        alpha=float(f"{own['alpha'][0] / own['deeper']['factor']:.12g}"),
        p=max(1, own["p"] // 2),
        seed=list(range(first, first + min(own["deeper"]["seeds"], 10**5))),
        steps=own["short_steps"],
        short_steps=own["short_steps"],
        resolution=own["resolution"] / 2,
        prepared=False,
    )


def profile_runs(config: Config) -> list[Job]:
    """Plain games across all three regimes, at the smallest alpha and half the p."""
    own = config["switch"]
    size = {"alpha": own["alpha"][0], "p": max(1, own["p"] // 2), "steps": own["steps"]}
    seeds = {"seed": own["seeds"][0], "seeds": len(own["seeds"])}
    return ENSEMBLE.jobs("switch.profile", q0=own["profile"]["q0"], **size, **seeds)


PLANS = (runs, more_runs, deeper_runs, profile_runs)
