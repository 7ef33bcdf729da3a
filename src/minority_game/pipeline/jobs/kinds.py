"""Defines jobs and their kinds. A job is one computation, named by all that decides its result.

A run is one game or one solution of the theory, and a job stores its result in a JSON "run file".
In the code, `run` holds the parameters of a run. A game has N `agents`, whose information takes p =
alpha N values. A variant is an optional setting, such as `noise`, whose default gives the game of
Heimel and Coolen's paper. PLAIN_GAME maps the variants' names to those defaults.
"""

import itertools
import math
import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import attrs

from minority_game.errors import InputError
from minority_game.inputs.seeds import MAX_SEED
from minority_game.inputs.values import choice, integer, is_collection, refusal
from minority_game.parameters import PLAIN_GAME, Parameters, SolverParameters, parse_settings
from minority_game.pipeline.files.fingerprint import run_source_digest
from minority_game.pipeline.files.runs import run_file_stem
from minority_game.pipeline.jobs.costs import Cost, game_cost, recording_cost, solver_cost

# Snakemake needs about 30 kB and a few milliseconds to plan each job.
MAX_JOBS = 25_000


class TooManyJobsError(InputError):
    """The config asks for more than MAX_JOBS jobs. The message names the key to reduce."""

    def __init__(self, total_jobs: int, config_key: str, jobs_from_key: int) -> None:
        super().__init__(
            f"the targets need at least {total_jobs} jobs and the limit is {MAX_JOBS}; "
            f"{config_key} with its seeds makes {jobs_from_key} of them"
        )


def count(name: str, value: object) -> int:
    """Reads the setting `name` as a whole number of 1 or more, for use in `Kind.extras`."""
    return integer(name, value, low=1, high=MAX_SEED)


def flag(name: str, value: object) -> bool:
    """Reads the setting `name` as true or false, for use in `Kind.extras`."""
    return choice(name, str(value), options=("true", "false")) == "true"


@attrs.frozen(eq=False)
class Kind:
    """Describes one kind of job: the function that computes it, its settings and its cost.

    Attributes:
        name: The folder in `results/runs/` that holds the run files of this kind.
        function: The name, as "module:function", of what computes a job's result. It is called
            as `function(parameters, threads, **extras)`, and returns a dictionary.
        cost: Estimates one run. It is called as `cost(parameters, **extras)`.
        parameters: The attrs class that holds and checks the parameters of a run.
        extras: The settings beyond those parameters, each with a function `read(name, value)`
            that converts and checks it. One named "seeds" is not passed on, but makes the job
            an ensemble: that many runs, from its `seed` upwards.
        shared_function: Replaces `function` for small jobs, which then run side by side in one
            process. With "", no job of this kind shares a process.
        any_game: Whether the name of a run may hold variants. If not, only the paper's game
            can be asked for.
    """

    name: str
    function: str
    cost: Callable[..., Cost] = game_cost
    parameters: Any = Parameters
    extras: Mapping[str, Callable[[str, Any], Any]] = attrs.field(factory=dict)
    shared_function: str = ""
    any_game: bool = False

    @property
    def parameters_name(self) -> str:
        """Returns "module:Class" for the class that holds a run's parameters."""
        return f"{self.parameters.__module__}:{self.parameters.__name__}"

    @property
    def code_roots(self) -> tuple[str, ...]:
        """Returns the functions and the class that a job of this kind uses, as "module:name"."""
        return (*filter(None, (self.function, self.shared_function)), self.parameters_name)

    @property
    def pattern(self) -> str:
        """Returns the folder and name of a run file, with a Snakemake wildcard for each setting.

        It has the form "{kind,simulate}/agents-{agents}_alpha-{alpha}_...". The variants share the
        one wildcard {variant}.
        """
        names = [name for name in attrs.fields_dict(self.parameters) if name not in PLAIN_GAME]
        parameters = "_".join(f"{name}-{{{name}}}" for name in names)
        variants = "{variant}" if self.any_game else ""
        extras = "".join(f"_{name}-{{{name}}}" for name in self.extras)
        return f"{{kind,{self.name}}}/{parameters}{variants}{extras}"

    def job(self, **settings: Any) -> "Job":
        """Returns the job with these settings, after checking them and filling in the defaults.

        `settings` has the run's parameters by name, and all of `extras`, which have no defaults.
        """
        extras = {name: read(name, settings.pop(name)) for name, read in self.extras.items()}
        if self.parameters is Parameters:
            return Job(self, parse_settings(_replace_p_by_agents(settings)), extras)
        return Job(self, self.parameters(**settings), extras)

    def job_from_wildcards(self, wildcards: Mapping[str, str]) -> "Job":
        """Returns the job whose run file matches `pattern` with these wildcards.

        The wildcard "variant" holds the variants that are not at their defaults, as in
        "_game-online_strategies-3".
        """
        settings = {name: value for name, value in wildcards.items() if name != "kind"}
        variants_text = settings.pop("variant", "")
        variant_names = [name for name in attrs.fields_dict(self.parameters) if name in PLAIN_GAME]
        unmatched, *names_and_values = re.split(f"_({'|'.join(variant_names)})-", variants_text)
        if unmatched:
            allowed = f"made of {', '.join(variant_names)}"
            raise refusal("the end of a run's name", variants_text, allowed)
        variants = dict(zip(names_and_values[::2], names_and_values[1::2], strict=True))
        return self.job(**settings, **variants)

    def jobs(self, config_key: str, /, **axes: Any) -> list["Job"]:
        """Returns one job for each combination of the settings.

        Args:
            config_key: The key of the config that error messages name as the cause.
            axes: The settings, each as one value or several. If a game is given `p` and `alpha`
                but no `agents`, it gets agents = p / alpha.
        """
        axis_values = [list(axis) if is_collection(axis) else [axis] for axis in axes.values()]
        job_count = math.prod(map(len, axis_values))
        if job_count > MAX_JOBS:
            raise TooManyJobsError(job_count, config_key, jobs_from_key=job_count)
        try:
            return [
                self.job(**dict(zip(axes, combination, strict=True)))
                for combination in itertools.product(*axis_values)
            ]
        except InputError as error:
            raise InputError(f"{config_key}: {error}") from None


def _replace_p_by_agents(settings: dict[str, Any]) -> dict[str, Any]:
    """Replaces p by agents = p / alpha, in place, if the settings have p, alpha and no agents."""
    if "p" in settings and "alpha" in settings and "agents" not in settings:
        if not 1e-12 <= settings["alpha"] <= settings["p"]:
            raise refusal("alpha", settings["alpha"], f"above 0 and at most p = {settings['p']}")
        settings["agents"] = round(settings.pop("p") / settings["alpha"])
    return settings


class Job(NamedTuple):
    """Describes one computation, whose result the workflow stores in one run file.

    Attributes:
        kind: What is computed, and how.
        run: The parameters of the run, as an instance of `kind.parameters`.
        extras: The values of the further settings that `kind.extras` declares.
        resources: What the config asks of a cluster for this run, as "runtime" and "mem_mb".
    """

    kind: Kind
    run: Any
    extras: dict[str, Any]
    resources: Mapping[str, int] = {}

    @property
    def settings(self) -> dict[str, Any]:
        """Returns the parameters and the extras in one dictionary."""
        return {**attrs.asdict(self.run), **self.extras}

    @property
    def path(self) -> str:
        """Returns the path of the run file, whose name holds the settings."""
        return f"results/runs/{self.kind.name}/{run_file_stem(self.settings)}.json"

    @property
    def variants(self) -> list[Any]:
        """Returns the variants in force. A kind's own class of parameters may have none."""
        return list(getattr(self.run, "variants", ()))

    @property
    def code_roots(self) -> tuple[str, ...]:
        """Returns the kind's `code_roots`, and then the module of each variant in force.

        The job's code is their files, and all that these import.
        """
        return (*self.kind.code_roots, *(variant.__module__ for variant in self.variants))

    @property
    def source(self) -> str:
        """Returns a hash of the job's code. A run file that holds another one is out of date."""
        return run_source_digest(*self.code_roots)

    @property
    def request(self) -> dict[str, Any]:
        """Returns the job as plain data, for `computing.compute_and_store` in a worker."""
        return {
            "function": self.kind.function,
            "parameters": self.kind.parameters_name,
            "run": attrs.asdict(self.run),
            "extras": self.extras,
            "code": self.code_roots,
        }

    @property
    def cost(self) -> Cost:
        """Returns the job's estimated seconds, bytes and threads, and the engine that it needs.

        An ensemble plays its seeds in turn, so only the seconds are multiplied by their number.
        """
        extras = dict(self.extras)
        seed_count = extras.pop("seeds", 1)
        cost = self.kind.cost(self.run, **extras).times(seed_count)
        return cost._replace(resources=self.resources)


# This is one game, with its observables.
SIMULATE = Kind(
    "simulate",
    f"{__package__}.playing:play",
    shared_function=f"{__package__}.playing:play_shared",
    any_game=True,
)
# This is the same game with several seeds, stored in one file.
ENSEMBLE = Kind("ensemble", f"{__package__}.playing:play", extras={"seeds": count}, any_game=True)
# This is one game with its volatility at each step, and its matrices over pairs of times. One
# of them is the response to a perturbation, for which the game is played about once for each step.
TRANSIENT = Kind(
    "transient",
    f"{__package__}.playing:record",
    cost=lambda run: recording_cost(run, plays=run.steps),
)
# This is one solution of the dynamical mean-field theory, with or without its matrices.
DMFT = Kind(
    "dmft",
    f"{__package__}.solving:solve_dmft",
    cost=lambda run, matrices: solver_cost(run),
    parameters=SolverParameters,
    extras={"matrices": flag},
    any_game=True,
)
