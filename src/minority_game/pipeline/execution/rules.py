"""What the rule files call: inputs that follow from the config, job sizes, and the work itself."""

import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import attrs
from snakemake.exceptions import WorkflowError

from minority_game.errors import InputError
from minority_game.pipeline.execution import lock
from minority_game.pipeline.files import provenance
from minority_game.pipeline.config.merge import Config, Layer
from minority_game.pipeline.config.text import read_config, read_override
from minority_game.pipeline.jobs.kinds import Job, Kind
from minority_game.pipeline.files.fingerprint import fingerprint
from minority_game.pipeline.jobs.planning import Plan, Studies
from minority_game.pipeline.execution.pool import JobError, Pool, Shared

Lazy = Callable[..., Any]
# These name something. A group would add them up if they looked like numbers.
_LABELS = re.compile("account|partition|qos|queue|project|reservation|constraint|wckey|cluster")
_SHARED, _OWN, _REPORTS = Shared(), Pool(), Pool(limit=2)


def stop(message: str, status: int) -> None:
    """From a rule's function, Snakemake would wrap even SystemExit in a traceback."""
    print(message, file=sys.stderr, flush=True)
    os._exit(status)


class Pipeline:
    """One per Snakefile. `defaults` is its config file, and `config` Snakemake's dictionary."""

    def __init__(self, workflow: Any, config: Config, defaults: str) -> None:
        self._workflow, self._config, self._defaults = workflow, config, Path(defaults)
        self._is_module = not workflow.modifier.is_main_snakefile()
        self.root = Path(workflow.modifier.path_modifier.replace_prefix("."))
        self.studies = Studies(self._layers)

    def _layers(self) -> Iterator[Layer]:
        """The workflow's config, then the working directory's, then --configfile and --config."""
        yield Layer(read_config(self._defaults), self._defaults.name)
        if self._is_module:
            yield Layer(self._config)
            return
        own = [path for path in [Path("config/config.yaml")] if path.exists()]
        for path in map(Path, [*own, *self._workflow.overwrite_configfiles]):
            yield Layer(read_config(path), path.name)
        overrides = self._workflow.config_settings
        typed = map(read_override, overrides.config_args or ())
        yield from map(Layer, typed if overrides.config_args else [overrides.config])

    def study(self, package: str) -> "Study":
        self.studies.add(package)
        return Study(self, package)

    def check(self) -> None:
        """Refuses a bad config before any job starts. Jobs themselves do not read it."""
        if not self._workflow.is_main_process:
            return
        try:
            self.studies.all_jobs()
        except InputError as error:
            print(f"Error in the config: {error}", file=sys.stderr)
            sys.exit(2)
        if not self._is_module:
            self._config.update(self.studies.config)  # for the report

    def run_files(self, wildcards: Any) -> list[str]:
        return [job.path for job in self.studies.all_jobs()]

    def claim_folder(self) -> None:
        """Every rule calls this while Snakemake plans, because hooks can be switched off."""
        workflow = self._workflow
        if workflow.is_main_process and workflow.execution_settings and not workflow.dryrun:
            try:
                lock.hold(self.root.resolve() / lock.LOCK)
            except InputError as error:
                stop(f"Error: {error}", 1)

    def issue(self, recipe: dict[str, Any]) -> None:
        self.claim_folder()
        if self._workflow.is_main_process:
            provenance.issue(self.root, recipe)

    def labels(self) -> dict[str, str]:
        """The numeric account, partition and so on among the default resources, as typed."""
        typed = dict(word.split("=", 1) for word in sys.argv if re.fullmatch(r"\w+=\d+", word))
        defaults = self._workflow.resource_settings.default_resources or {}
        return {
            name: typed.get(name, str(resource.raw))
            for name, resource in defaults.items()
            if _LABELS.search(name) and str(resource.raw).isdecimal()
        }

    def may_group(self) -> bool:
        """No rule can overrule `--set-resources`, so a numeric label there rules out groups."""
        return not any(
            _LABELS.search(name) and str(resource.raw).isdecimal()
            for resources in self._workflow.resource_settings.overwrite_resources.values()
            for name, resource in resources.items()
        )

    def runner(self, kind: Kind) -> "Runner":
        return Runner(self, kind)


class Study:
    """The inputs of a study's rules. They are functions, so only a rule in use reads the config."""

    def __init__(self, pipeline: Pipeline, package: str) -> None:
        self._pipeline, self._package = pipeline, package
        self._issued: set[Path] = set()

    @property
    def settings(self) -> Config:
        return self._pipeline.studies.settings(self._package)

    def run_files(self, plan: Plan) -> Lazy:
        return lambda _: [job.path for job in self._pipeline.studies.jobs(self._package, plan)]

    def recipe(self, function: str) -> Lazy:
        """The file that tells `make` what to call, and Snakemake whether it is due."""

        def path_for(wildcards: Any) -> str:
            recipe = self._pipeline.studies.recipe(self._package, function, *wildcards)
            if (path := provenance.recipe_path(recipe)) not in self._issued:
                self._issued.add(path)
                self._pipeline.issue(recipe)
            return str(path)

        return path_for


@contextmanager
def _logged(log: Any) -> Iterator[list[str]]:
    """Collects a job's notes and its failure, for its log and the terminal."""
    messages: list[str] = []
    try:
        yield messages
    except JobError as error:
        messages.append(f"error: {error}")
        raise WorkflowError(f"the job failed; see above, or {log[0]}") from None
    finally:
        text = "".join(f"{message}\n" for message in messages if message)
        sys.stderr.write(text)
        Path(log[0]).write_text(text, encoding="utf-8")


def make(input: Any, output: Any, log: Any) -> None:
    """Calls the function in `input.recipe` with the other inputs, and stores what it returns."""
    files = {
        name: [str(value)] if isinstance(value, str) else list(map(str, value))
        for name, value in input.items()
    }
    (recipe,) = files.pop("recipe")
    with _logged(log) as messages, _REPORTS.worker() as worker:
        outputs = list(map(str, output))
        messages.append(worker.call("make", recipe_file=recipe, inputs=files, outputs=outputs))


class Runner:
    """The directives of a rule that makes run files. The wildcards alone decide the job."""

    def __init__(self, pipeline: Pipeline, kind: Kind) -> None:
        self._pipeline, self._kind = pipeline, kind
        self._jobs: dict[tuple[str, ...], tuple[Job, Any]] = {}

    def _job(self, wildcards: Any) -> tuple[Job, Any]:
        self._pipeline.claim_folder()
        if (key := tuple(wildcards)) not in self._jobs:
            try:
                job = self._kind.job_of(dict(wildcards.items()))
            except InputError as error:
                stop(f"Error in the name of a {self._kind.name} run: {error}", 2)
            self._jobs[key] = job, job.cost
        return self._jobs[key]

    @property
    def source(self) -> Lazy:
        return lambda _: fingerprint(self._kind.function)

    @property
    def threads(self) -> Lazy:
        return lambda wildcards: self._job(wildcards)[1].threads

    @property
    def group(self) -> Lazy:
        allowed = self._pipeline.may_group()
        return lambda wildcards: "short" if allowed and self._job(wildcards)[1].is_short else None

    @property
    def resources(self) -> dict[str, Any]:
        return {
            "mem_mb": lambda wildcards, attempt: self._job(wildcards)[1].mem_mb(attempt),
            "runtime": lambda wildcards, attempt: self._job(wildcards)[1].minutes(attempt),
            **self._pipeline.labels(),
        }

    def perform(self, wildcards: Any, output: Any, threads: int, log: Any) -> None:
        job, cost = self._job(wildcards)
        shares = cost.is_small and job.kind.shared_function
        workers, function = (_SHARED, shares) if shares else (_OWN, job.kind.function)
        run = {"function": function, "run": attrs.asdict(job.run), "extras": job.extras}
        with _logged(log), workers.worker() as worker:
            worker.call("perform", **run, threads=threads, output=str(output[0]))
