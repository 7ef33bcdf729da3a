"""What the rule files call: inputs that follow from the config, job sizes, and the work itself."""

import functools
import os
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from snakemake.logging import logger

from minority_game.errors import InputError
from minority_game.machine.install import ignored_edit
from minority_game.pipeline.config.merge import Config, Layer
from minority_game.pipeline.config.text import read_config, read_override
from minority_game.pipeline.execution import lock, staleness, work
from minority_game.pipeline.execution.snakemake_api import Planned, Workflow, files_by_name
from minority_game.pipeline.files import backups, provenance
from minority_game.pipeline.jobs.costs import Cost
from minority_game.pipeline.jobs.kinds import SIMULATE, Job, Kind
from minority_game.pipeline.jobs.planning import Plan, Studies

Lazy = Callable[..., Any]
# A priority above any run's seconds. Tables and figures, which are quick, have twice as much.
FIRST = 10**9
# What a job takes beside a run's own cost, and what a table or a figure takes.
_JOB_SECONDS, _TASK_SECONDS = 0.05, 0.5


def stop(message: str, status: int) -> None:
    """From a rule's function, Snakemake would wrap even SystemExit in a traceback."""
    print(message, file=sys.stderr, flush=True)
    lock.release()
    os._exit(status)


class Pipeline:
    """One per Snakefile. `defaults` is its config file, and `config` Snakemake's dictionary."""

    def __init__(self, workflow: Any, config: Config, defaults: str) -> None:
        self.workflow, self._config, self._defaults = Workflow(workflow), config, Path(defaults)
        self.studies, self.kinds = Studies(self._layers), {SIMULATE.name: SIMULATE}
        self._first: tuple[str, list[str], Lazy] = "", [], lambda _: []
        self._doubts: dict[Path, str] = {}
        self._runs: dict[Path, Job] = {}  # those behind the targets, by their files
        self._asked: set[str] = set()  # the outputs of all jobs behind the targets
        self.workflow.while_planning(self._claim_folder, self._judge, self._prepare)

    def _layers(self) -> Iterator[Layer]:
        """The workflow's config, then the working directory's, then --configfile and --config."""
        yield Layer(read_config(self._defaults), self._defaults.name)
        if self.workflow.is_module:
            yield Layer(self._config)
            return
        files, typed, parsed = self.workflow.overrides()
        for path in [path for path in [Path("config/config.yaml")] if path.exists()] + files:
            yield Layer(read_config(path), path.name)
        yield from map(Layer, map(read_override, typed) if typed else [parsed])

    def study(self, package: str) -> "Study":
        self.studies.add(package)
        return Study(self, package)

    def runner(self, kind: Kind | None = None) -> "Runner":
        """Without a `kind`, the wildcard of that name says which."""
        self.kinds |= {kind.name: kind} if kind else {}
        return Runner(self, kind)

    def run_file(self, kind: Kind) -> str:
        self.kinds[kind.name] = kind
        return f"results/runs/{kind.pattern}.json"

    def run_log(self, kind: Kind) -> str:
        return f"results/logs/{kind.pattern}.log"

    def run_files(self, wildcards: Any) -> list[str]:
        """Of the kinds that have a rule, which an earlier release's rule files may not give all."""
        return [job.path for job in self.studies.all_jobs() if job.kind.name in self.kinds]

    def put_first(self, title: str, files: list[str], runs: Lazy) -> None:
        """These runs go before all others, and the terminal says when these files are made."""
        self._first = title, list(map(str, files)), runs

    @functools.cached_property
    def first_runs(self) -> set[str]:
        return set(self._first[2](None)) if self.workflow.is_main else set()

    def check(self) -> None:
        """Call it after the last rule file. It refuses a bad config before any job starts."""
        self.workflow.keep_local("recipe")
        if not self.workflow.is_main:  # jobs themselves do not read the config
            return
        if fault := ignored_edit(self.workflow.home):
            stop(f"Error: {fault}", 1)
        try:
            self.studies.all_jobs()
        except InputError as error:
            stop(f"Error in the config: {error}", 2)
        if not self.workflow.is_module:
            self._config.update(self.studies.config)  # for the report

    def _claim_folder(self) -> None:
        root = self.workflow.root
        try:
            if may_write := self.workflow.runs_jobs or self.workflow.only_touches:
                lock.hold(root.resolve() / lock.LOCK)
        except InputError as error:
            stop(f"Error: {error}", 1)
        kept = dict(staleness.current_aside(root, self.kinds))
        for path, is_needed in kept.items() if may_write else ():
            backups.take_back(root, path) if is_needed else backups.drop(path)
        if count := sum(kept.values()):
            when = "are back" if may_write else "will come back, and need none of their jobs"
            logger.warning(f"Runs that were set aside and are current again ({count}) {when}.")

    def _judge(self, jobs: list[Planned]) -> dict[int, str]:
        root, runs, tasks = self.workflow.root, {}, []
        for job in (job for job in jobs if job.outputs):
            path = Path(job.outputs[0])
            if path.parent.parent == root / "results/runs" and path.parent.name in self.kinds:
                runs[path] = _job_of(self.kinds[path.parent.name], *job.wildcards.items())[0]
            elif any(
                Path(x).is_relative_to(root / ".snakemake") for x in job.inputs.get("recipe", ())
            ):
                tasks.append(provenance.Task.of(job.inputs, job.outputs))
        self._runs |= runs
        self._asked.update(*(job.outputs for job in jobs))
        try:
            self._doubts |= (found := staleness.doubts(runs, tasks, self.workflow.only_touches))
        except InputError as error:
            stop(f"Error: {error}", 1)
        firsts = {job.number: Path(job.outputs[0]) for job in jobs if job.outputs}
        return {number: found[path] for number, path in firsts.items() if path in found}

    def _prepare(self, jobs: list[Planned]) -> None:
        paths = {job.number: Path(job.outputs[0]) for job in jobs if job.outputs}
        stale = Counter((path in self._runs, self._doubts.get(path)) for path in paths.values())
        for (is_run, doubt), count in sorted(item for item in stale.items() if item[0][1]):
            logger.warning(
                f"Stale {'runs' if is_run else 'tables and figures'} ({count}): {doubt}."
            )
            if self.workflow.only_reports:
                stop(f"Error: some results are stale, as {doubt}. Run the workflow first.", 1)
        if not self.workflow.runs_jobs:
            return
        runs = {number: self._runs[path] for number, path in paths.items() if path in self._runs}
        try:
            work.compile_for(list(runs.values()))
        except InputError as error:
            stop(f"Error: {error}", 1)
        if stored := [paths[number] for number in runs if paths[number].is_file()]:
            backups.put(self.workflow.root, stored)
            logger.warning(
                f"The runs to be replayed are kept in {backups.FOLDER}/, which you may delete."
            )
        seconds = {job.number: _TASK_SECONDS for job in jobs}
        seconds |= {number: job.cost.seconds + _JOB_SECONDS for number, job in runs.items()}
        title, files, _ = self._first
        first = {
            job.number for job in jobs if set(job.outputs) & set(files) and self._asked >= {*files}
        }
        outputs = {job.number: job.outputs for job in jobs}
        if not self.workflow.is_module:
            logger.info("", extra={"outlook": (seconds, outputs, title, first)})


class Study:
    """The inputs of a study's rules. They are functions, so only a rule in use reads the config."""

    def __init__(self, pipeline: Pipeline, package: str) -> None:
        self._pipeline, self._package = pipeline, package

    @property
    def settings(self) -> Config:
        return self._pipeline.studies.settings(self._package)

    def run_files(self, plan: Plan) -> Lazy:
        return lambda _: [job.path for job in self._pipeline.studies.jobs(self._package, plan)]

    def recipe(self, function: str) -> Lazy:
        """The file that tells `make` what to call, and with which settings."""

        def path_for(wildcards: Any) -> str:
            try:
                recipe = self._pipeline.studies.recipe(self._package, function, *wildcards)
            except InputError as error:
                stop(f"Error: {error}", 2)
            return str(provenance.issue(self._pipeline.workflow.root, recipe))

        return path_for


def make(input: Any, output: Any, log: Any) -> None:
    """Calls the function in `input.recipe` with the other inputs, and stores what it returns."""
    work.make_task(files_by_name(input), list(map(str, output)), str(log[0]))


@functools.cache
def _job_of(kind: Kind, *wildcards: tuple[str, str]) -> tuple[Job, Cost]:
    try:
        job = kind.job_of(dict(wildcards))
    except InputError as error:
        stop(f"Error in the name of a {kind.name} run: {error}", 2)
    return job, job.cost


class Runner:
    """The directives of a rule that makes run files. The wildcards alone decide the job."""

    source = ""  # the rules of 1.1.0 have it among their `params`

    def __init__(self, pipeline: Pipeline, kind: Kind | None) -> None:
        self._pipeline, self._kind = pipeline, kind

    def _job(self, wildcards: Any) -> tuple[Job, Cost]:
        return _job_of(self._kind or self._pipeline.kinds[wildcards.kind], *wildcards.items())

    @property
    def threads(self) -> Lazy:
        return lambda wildcards: self._job(wildcards)[1].threads

    @property
    def priority(self) -> Lazy:
        """Long runs go first, so that none ends up alone, and those of one market go together."""

        def of(wildcards: Any) -> float:
            job, cost = self._job(wildcards)
            return min(cost.seconds, FIRST - 1) + FIRST * (job.path in self._pipeline.first_runs)

        return of

    @property
    def group(self) -> Lazy:
        allowed = self._pipeline.workflow.may_group()
        return lambda wildcards: "short" if allowed and self._job(wildcards)[1].is_short else None

    @property
    def resources(self) -> dict[str, Any]:
        return {
            "mem_mb": lambda wildcards, attempt: self._job(wildcards)[1].mem_mb(attempt),
            "runtime": lambda wildcards, attempt: self._job(wildcards)[1].minutes(attempt),
            **self._pipeline.workflow.labels(),
        }

    def perform(self, wildcards: Any, output: Any, threads: int, log: Any) -> None:
        work.make_run(self._job(wildcards)[0], threads, str(output[0]), str(log[0]))
