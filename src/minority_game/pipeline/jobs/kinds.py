"""A job: one computation, named by everything that decides its result."""

import itertools
import math
import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import attrs

from minority_game.errors import InputError
from minority_game.parameters import MAX_SEED, PLAIN_GAME, Parameters, SolverParameters
from minority_game.pipeline.jobs.costs import Cost, game_cost, recording_cost, solver_cost
from minority_game.inputs.values import choice, integer, refusal

MAX_JOBS = 20_000


def count(name: str, value: object) -> int:
    return integer(name, value, 1, MAX_SEED)


def flag(name: str, value: object) -> bool:
    return choice(name, str(value), ("true", "false")) == "true"


@attrs.frozen(eq=False)
class Kind:
    """`function(parameters, threads, **extras)` computes the result of one job of this kind.

    An extra named `seeds` makes the job an ensemble: that many runs, from its `seed` upwards.
    """

    name: str
    function: str  # module:function
    cost: Callable[..., Cost] = game_cost  # of one run, from its parameters and extras
    parameters: Any = Parameters
    extras: Mapping[str, Callable[[str, Any], Any]] = attrs.field(factory=dict)
    shared_function: str = ""  # takes over for small jobs, which then run side by side

    def job(self, **settings: Any) -> "Job":
        """Checks the settings, and fills in the defaults."""
        extras = {name: read(name, settings.pop(name)) for name, read in self.extras.items()}
        return Job(self, self.parameters(**settings), extras)

    def job_of(self, wildcards: Mapping[str, str]) -> "Job":
        """The job behind a run file's name. `variant` holds the rules that are not the paper's."""
        settings = dict(wildcards)
        variant = settings.pop("variant", "")
        rules = dict(re.findall(r"_([a-z]+)-([^_]+)", variant))
        if not rules.keys() <= PLAIN_GAME.keys() or len(rules) != variant.count("_"):
            raise refusal("the end of a run's name", variant, f"made of {', '.join(PLAIN_GAME)}")
        return self.job(**settings, **rules)

    def jobs(self, blame: str, **axes: Any) -> list["Job"]:
        """Every combination of the lists. A setting `p` stands for agents = p / alpha.

        Errors name the config key `blame`.
        """
        values = [axis if isinstance(axis, list) else [axis] for axis in axes.values()]
        if (size := math.prod(map(len, values))) > MAX_JOBS:
            raise too_many(size, blame, size)
        try:
            points = (dict(zip(axes, each, strict=True)) for each in itertools.product(*values))
            return [self.job(**_with_agents(point)) for point in points]
        except InputError as error:
            raise InputError(f"{blame}: {error}") from None


def too_many(total: int, blame: str, share: int) -> InputError:
    return InputError(
        f"the config asks for {total} jobs and the limit is {MAX_JOBS}; "
        f"{blame} with its seeds makes {share} of them"
    )


def _with_agents(point: dict[str, Any]) -> dict[str, Any]:
    if "p" in point:
        if not 1e-12 <= point["alpha"] <= point["p"]:
            raise refusal("alpha", point["alpha"], f"above 0 and at most p = {point['p']}")
        point["agents"] = round(point.pop("p") / point["alpha"])
    return point


def name_of(settings: Mapping[str, Any]) -> str:
    """Floats are written in full, so two jobs share a name only if they are the same."""
    return "_".join(
        f"{key}-{value}" for key, value in settings.items() if PLAIN_GAME.get(key) != value
    )


class Job(NamedTuple):
    kind: Kind
    run: Any  # of the kind's parameter type
    extras: dict[str, Any]

    @property
    def settings(self) -> dict[str, Any]:
        return {**attrs.asdict(self.run), **self.extras}

    @property
    def path(self) -> str:
        return f"results/runs/{self.kind.name}/{name_of(self.settings)}.json"

    @property
    def cost(self) -> Cost:
        extras = dict(self.extras)
        runs = extras.pop("seeds", 1)
        return self.kind.cost(self.run, **extras).times(runs)


_TASKS = "minority_game.pipeline.jobs.playing"
SIMULATE = Kind("simulate", f"{_TASKS}:play", shared_function=f"{_TASKS}:play_shared")
ENSEMBLE = Kind("ensemble", f"{_TASKS}:play", extras={"seeds": count})
TRANSIENT = Kind("transient", f"{_TASKS}:record", lambda run: recording_cost(run, run.steps))
DMFT = Kind(
    "dmft",
    "minority_game.pipeline.jobs.solving:solution",
    lambda run, matrices: solver_cost(run),
    SolverParameters,
    {"matrices": flag},
)
