"""A job: one computation, named by everything that decides its result."""

import itertools
import math
import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import attrs

from minority_game.errors import InputError
from minority_game.inputs.seeds import MAX_SEED
from minority_game.inputs.values import choice, integer, is_many, refusal
from minority_game.parameters import PLAIN_GAME, Parameters, SolverParameters, settings_of
from minority_game.pipeline.files.fingerprint import run_source
from minority_game.pipeline.files.runs import name_of
from minority_game.pipeline.jobs.costs import Cost, game_cost, recording_cost, solver_cost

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
    any_game: bool = False  # or only the paper's

    @property
    def pattern(self) -> str:
        """The name of a run, with a wildcard for each setting."""
        own = [name for name in attrs.fields_dict(self.parameters) if name not in PLAIN_GAME]
        size = "_".join(f"{name}-{{{name}}}" for name in own) + "{variant}" * self.any_game
        return f"{{kind,{self.name}}}/{size}" + "".join(f"_{x}-{{{x}}}" for x in self.extras)

    def job(self, **settings: Any) -> "Job":
        """Checks the settings, and fills in the defaults."""
        extras = {name: read(name, settings.pop(name)) for name, read in self.extras.items()}
        if self.parameters is Parameters:
            return Job(self, settings_of(_with_agents(settings)), extras)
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
        """Every combination of the lists. `p` beside `alpha` stands for agents = p / alpha.

        Errors name the config key `blame`.
        """
        values = [list(axis) if is_many(axis) else [axis] for axis in axes.values()]
        if (size := math.prod(map(len, values))) > MAX_JOBS:
            raise too_many(size, blame, size)
        try:
            points = (dict(zip(axes, each, strict=True)) for each in itertools.product(*values))
            return [self.job(**point) for point in points]
        except InputError as error:
            raise InputError(f"{blame}: {error}") from None


def too_many(total: int, blame: str, share: int) -> InputError:
    return InputError(
        f"the config asks for {total} jobs and the limit is {MAX_JOBS}; "
        f"{blame} with its seeds makes {share} of them"
    )


def _with_agents(point: dict[str, Any]) -> dict[str, Any]:
    if point.keys() >= {"p", "alpha"} and "agents" not in point:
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
    def code(self) -> tuple[str, ...]:
        """The functions and modules from which its source is traced."""
        own = self.kind.function, self.kind.shared_function, self.kind.parameters.__module__
        return *filter(None, own), *(rule.__module__ for rule in getattr(self.run, "variants", ()))

    @property
    def source(self) -> str:
        return run_source(*self.code)

    @property
    def request(self) -> dict[str, Any]:
        """What `computing.perform` takes, in a form that can go to a worker."""
        settings = f"{self.kind.parameters.__module__}:{self.kind.parameters.__name__}"
        own = {"run": attrs.asdict(self.run), "extras": self.extras, "code": self.code}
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
)
