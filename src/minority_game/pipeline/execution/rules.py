"""This module holds what the Snakemake rule files call.

It gives them the inputs that follow from the config, the resources of each job, and the functions
that do the work. Its terms are these:

- A run is one game or solution of the theory, stored in a "run file". A `Job` holds its settings,
  and its `Kind` says which function computes it and how its file is named.
- A task makes a table, a figure or a document. Its recipe is a file that names the function.
- A study is a package with config keys and plans, which are functions from its settings to Jobs.
- The workflow "is a module" if another Snakefile includes it with Snakemake's `module`.
"""

import functools
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from minority_game.errors import InputError
from minority_game.machine.install import describe_ignored_edit
from minority_game.pipeline.config.merge import Config, Layer
from minority_game.pipeline.config.text import config_files_in, read_config, read_override
from minority_game.pipeline.execution import dispatch
from minority_game.pipeline.execution.exiting import (
    exit_with_error,
    exiting_on_bad_config,
    exiting_on_error,
)
from minority_game.pipeline.execution.preparation import Preparation
from minority_game.pipeline.execution.runner import FIRST as FIRST
from minority_game.pipeline.execution.runner import Runner, WildcardFunction
from minority_game.pipeline.execution.snakemake_api import (
    WorkflowAdapter,
    files_by_name,
)
from minority_game.pipeline.files import provenance
from minority_game.pipeline.jobs.experiments import EXPERIMENT
from minority_game.pipeline.jobs.kinds import TooManyJobsError
from minority_game.pipeline.jobs.lookup import AnyJob, AnyKind, JobLookup
from minority_game.pipeline.jobs.planning import Plan, Studies


class Pipeline:
    """Connects one Snakefile to the studies, and to the `Preparation` of their jobs.

    Args:
        workflow: Snakemake's `workflow` object.
        config: Snakemake's `config` dictionary.
        *defaults: The paths of the workflow's own config files, of which a later one overrides.

    Attributes:
        workflow: The adapter around Snakemake's `workflow`.
        studies: The studies that the rule files have added, with their config and their jobs.
    """

    def __init__(self, workflow: Any, config: Config, *defaults: str) -> None:
        self.workflow = WorkflowAdapter(workflow)
        self.studies = Studies(self._config_layers)
        self._jobs = JobLookup(self.workflow.root, self.workflow.home)
        self._snakemake_config = config
        self._default_config_files = list(map(Path, defaults))
        self._preparation = Preparation(self.workflow, self._jobs)
        self._list_priority_runs: WildcardFunction = lambda _: []  # `put_first` replaces this.

    def _config_layers(self) -> Iterator[Layer]:
        """Yields the parts of the config, of which a later one overrides an earlier one.

        The order is the workflow's files, those of the working directory, --configfile and
        --config. A module has only its own files, and then the config that its parent hands to it.
        """
        for path in self._default_config_files:
            yield Layer(read_config(path), path.name)
        if self.workflow.is_module:
            yield Layer(self._snakemake_config)
            return
        config_files, typed_settings, parsed_settings = self.workflow.config_overrides()
        for path in (*config_files_in(Path()), *config_files):
            yield Layer(read_config(path), path.name)
        if typed_settings:
            for setting in typed_settings:
                yield Layer(read_override(setting))
        else:
            yield Layer(parsed_settings)

    def study(self, package: str) -> "Study":
        """Adds the study in this package, and returns the object that gives its rules' inputs."""
        self.studies.add(package)
        return Study(self, package)

    def runner(self, kind: AnyKind | None = None) -> Runner:
        """Returns the directives for a rule that makes runs of this kind.

        Without a kind, each job takes its kind from the wildcard `kind`.
        """
        if kind:
            self._jobs.kinds[kind.name] = kind
        return Runner(kind, self._jobs, lambda: self.priority_run_files)

    def run_file(self, kind: AnyKind) -> str:
        """Registers a kind of run, and returns the output pattern for its rule."""
        self._jobs.kinds[kind.name] = kind
        return f"results/runs/{kind.pattern}.json"

    def run_log(self, kind: AnyKind) -> str:
        """Returns the log pattern for the rule of this kind of run."""
        return f"results/logs/{kind.pattern}.log"

    def run_files(self, wildcards: Any) -> list[str]:
        """Returns the run files of all studies. It is an input function that ignores `wildcards`.

        Kinds without a rule are left out, because an earlier release's rule files may lack some.
        """
        files, kinds = [], self._jobs.kinds
        with exiting_on_bad_config():
            for package in self.studies.packages:
                jobs = [job for job in self.studies.jobs_of(package) if job.kind.name in kinds]
                files += self.studies.needed_files(package, jobs)
        return files

    def put_first(self, title: str, files: list[str], runs: WildcardFunction) -> None:
        """Schedules some runs before all others, and announces when some files are ready.

        Args:
            title: What the terminal calls the files, as in "Figures 1 to 6".
            files: The files to announce.
            runs: A Snakemake input function that lists the run files to make first. It is called
                with None for the wildcards.
        """
        self._preparation.announce_when_ready(title, files)
        self._list_priority_runs = runs

    @functools.cached_property
    def priority_run_files(self) -> set[str]:
        """Returns the run files of `put_first`. Only the main process, with its config, has any."""
        return set(self._list_priority_runs(None)) if self.workflow.is_main_process else set()

    def check(self) -> None:
        """Keeps the tasks off the cluster, and exits on a bad config before any job starts.

        It also exits if the workflow lies in a clone with edited source, but Python imports another
        copy of the package. Call it after the last rule file.
        """
        self.workflow.mark_rules_local(input_name="recipe")
        if not self.workflow.is_main_process:  # The jobs themselves do not read the config.
            self._jobs.load_shared_plan()
            return
        if problem := describe_ignored_edit(self.workflow.home):
            exit_with_error(f"Error: {problem}", 1)
        with exiting_on_bad_config():
            jobs = self.studies.check_plans()
            self._check_kinds(jobs)
        self._jobs.remember(jobs)
        if not self.workflow.is_module:
            self._snakemake_config.update(self.studies.config)  # The report shows this config.

    def _check_kinds(self, jobs: list[AnyJob]) -> None:
        """Raises InputError if the rule that would make a job's run file is not the right one."""
        for kind in {job.kind for job in jobs}:
            if kind is EXPERIMENT and kind.name not in self._jobs.kinds:
                raise InputError(
                    "a sweep names an experiment, but this workflow is of an earlier release and "
                    "has no rule for it. Run `minority-game init .` here"
                )
            kind_of_rule = self._jobs.kinds.get(kind.name, kind)
            if kind.code_roots != kind_of_rule.code_roots:
                raise InputError(
                    f'two kinds of run are named "{kind.name}": those of {kind.function} and of '
                    f"{kind_of_rule.function}. Give one of them another name"
                )


class Study:
    """Gives the inputs of a study's rules as functions, so only a rule in use reads the config."""

    def __init__(self, pipeline: Pipeline, package: str) -> None:
        self._pipeline = pipeline
        self._package = package

    @property
    def settings(self) -> Config:
        """Returns the part of the config that this study may see."""
        return self._pipeline.studies.settings(self._package)

    def run_files(self, plan: Plan) -> WildcardFunction:
        """Returns an input function that lists the run files of one of the study's plans.

        If it gets None for the wildcards, no job needs the files. They then do not count towards
        the limit on jobs, and a plan that exceeds that limit has none.
        """

        def list_run_files(wildcards: Any) -> list[str]:
            if wildcards is None:
                with suppress(TooManyJobsError):
                    return [job.path for job in self._pipeline.studies.jobs(self._package, plan)]
                return []
            with exiting_on_bad_config():
                return self.needed_files(self._pipeline.studies.jobs(self._package, plan))

        return list_run_files

    def needed_files(self, jobs: list[AnyJob]) -> list[str]:
        """Returns the run files of jobs that the targets need. Exits if these need too many."""
        with exiting_on_bad_config():
            return self._pipeline.studies.needed_files(self._package, jobs)

    def recipe(self, function: str) -> WildcardFunction:
        """Returns an input function that writes a task's recipe file and gives its path.

        The recipe tells `make` which function to call, and with which settings. `function` is
        `module:name` within the study's package, as in "tables:summary".
        """

        def write_recipe_file(wildcards: Any) -> str:
            with exiting_on_error(status=2):
                recipe = self._pipeline.studies.recipe(
                    self._package, function, dict(wildcards.items())
                )
                return str(provenance.write_recipe(self._pipeline.workflow.root, recipe))

        return write_recipe_file


def make(input: Any, output: Any, log: Any) -> None:
    """Does a task: calls the recipe's function with the other inputs, and stores what it returns.

    The arguments are those of a rule's `run:` block, and the recipe file is `input.recipe`.
    """
    dispatch.make_task(files_by_name(input), list(map(str, output)), str(log[0]))
