"""A job: one computation, named by everything that decides its result."""

import itertools
import math
import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import attrs

from minority_game.errors import InputError
from minority_game.inputs.seeds import MAX_SEED
from minority_game.inputs.values import choice, integer, refusal
from minority_game.parameters import PLAIN_GAME, Parameters, SolverParameters
from minority_game.pipeline.files.runs import name_of
from minority_game.pipeline.jobs.costs import Cost, game_cost, recording_cost, solver_cost

MAX_JOBS = 20_000


def count(name: str, value: object) -> int:
    return integer(name, value, 1, MAX_SEED)


def flag(name: str, value: object) -> bool:
    return choice(name, str(value), ("true", "false")) == "true"


def usual_probes(job: "Job") -> list[dict[str, Any]]:
    """Tiny runs of this job's game, to stand for it. Changing them replays every stored run."""
    rules = {
        rule.name: value if isinstance(value, str) else rule.example
        for rule, value in job.run.variants.items()
    }
    if job.kind.parameters is SolverParameters:
        size = {"steps": 12, "samples": 2000, "replicas": 2}
        sizes = [{**size, "alpha": 1.5, "q0": 0}, {**size, "alpha": 0.2, "q0": 0.3}]
    else:  # they reach rows of several words, the skipping of agents, and overlaps beyond 8 bits
        sizes = [
            {"agents": 200, "alpha": 0.64, "q0": 0, "steps": 13},
            {"agents": 1000, "alpha": 0.016, "q0": 0.3, "steps": 48},
            {"agents": 70, "alpha": 8192 / 70, "q0": -0.1, "steps": 6},
        ][: 2 if job.run.game == "online" else 3]
    start = {"q0": 0} if "real spins" in job.run.needs else {}
    extras = job.extras | ({"seeds": 2} if "seeds" in job.extras else {})
    return [{**size, **start, **rules, **extras} for size in sizes]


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
    any_game: bool = False  # or only the paper's
    probes: Callable[["Job"], list[dict[str, Any]]] = usual_probes
    # As module:name. Probes would see an edit to such a number only by luck.
    thresholds: tuple[str, ...] = ("minority_game.measure.observables:STATIONARY_DRIFT",)

    @property
    def pattern(self) -> str:
        """The name of a run, with a wildcard for each setting."""
        own = [name for name in attrs.fields_dict(self.parameters) if name not in PLAIN_GAME]
        size = "_".join(f"{name}-{{{name}}}" for name in own) + "{variant}" * self.any_game
        return f"{{kind,{self.name}}}/{size}" + "".join(f"_{x}-{{{x}}}" for x in self.extras)

    def job(self, **settings: Any) -> "Job":
        """Checks the settings, and fills in the defaults."""
        extras = {name: read(name, settings.pop(name)) for name, read in self.extras.items()}
        return Job(self, self.parameters(**settings), extras)

    def job_of(self, wildcards: Mapping[str, str]) -> "Job":
        """The job behind a run file's name. `variant` holds the rules that are not the paper's."""
        settings = {name: value for name, value in wildcards.items() if name != "kind"}
        variant = settings.pop("variant", "")
        known = [name for name in attrs.fields_dict(self.parameters) if name in PLAIN_GAME]
        rest, *words = re.split(f"_({'|'.join(known)})-", variant)
        if rest:
            raise refusal("the end of a run's name", variant, f"made of {', '.join(known)}")
        return self.job(**settings, **dict(zip(words[::2], words[1::2], strict=True)))

    def jobs(self, blame: str, **axes: Any) -> list["Job"]:
        """Every combination of the lists. A setting `p` stands for agents = p / alpha.

        Errors name the config key `blame`.
        """
        values = [axis if isinstance(axis, list) else [axis] for axis in axes.values()]
        if (size := math.prod(map(len, values))) > MAX_JOBS:
            raise too_many(size, blame, size)
        try:
            points = (dict(zip(axes, each, strict=True)) for each in itertools.product(*values))
            return [
                self.job(**_with_agents(point, self.parameters is Parameters)) for point in points
            ]
        except InputError as error:
            raise InputError(f"{blame}: {error}") from None


def too_many(total: int, blame: str, share: int) -> InputError:
    return InputError(
        f"the config asks for {total} jobs and the limit is {MAX_JOBS}; "
        f"{blame} with its seeds makes {share} of them"
    )


def _with_agents(point: dict[str, Any], by_agents: bool) -> dict[str, Any]:
    if "p" in point and by_agents:
        if not 1e-12 <= point["alpha"] <= point["p"]:
            raise refusal("alpha", point["alpha"], f"above 0 and at most p = {point['p']}")
        point["agents"] = round(point.pop("p") / point["alpha"])
    return point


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
    def request(self) -> dict[str, Any]:
        """What `computing.computed` takes, in a form that can go to a worker."""
        settings = f"{self.kind.parameters.__module__}:{self.kind.parameters.__name__}"
        own = {"run": attrs.asdict(self.run), "extras": self.extras}
        return {"function": self.kind.function, "parameters": settings, **own}

    @property
    def cost(self) -> Cost:
        extras = dict(self.extras)
        runs = extras.pop("seeds", 1)
        return self.kind.cost(self.run, **extras).times(runs)


_GAMES = f"{__package__}.playing"
SIMULATE = Kind(
    "simulate", f"{_GAMES}:play", shared_function=f"{_GAMES}:play_shared", any_game=True
)
ENSEMBLE = Kind("ensemble", f"{_GAMES}:play", extras={"seeds": count}, any_game=True)
TRANSIENT = Kind("transient", f"{_GAMES}:record", lambda run: recording_cost(run, run.steps))
DMFT = Kind(
    "dmft",
    f"{__package__}.solving:solution",
    lambda run, matrices: solver_cost(run),
    SolverParameters,
    {"matrices": flag},
    any_game=True,
    thresholds=(),
)
