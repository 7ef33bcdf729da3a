"""This module holds what the Snakemake rule files call.

It gives them the inputs that follow from the config, the resources of each job, and the functions
that do the work. Its terms are these:

- A run is one game or solution of the theory, stored in a "run file". A `Job` holds its settings,
  and its `Kind` says which function computes it and how its file is named.
- A task makes a table, a figure or a document. Its recipe is a file that names the function.
- A `PlannedJob` is any job of Snakemake's, with its id, wildcards, named inputs and outputs.
- A study is a package with config keys and plans, which are functions from its settings to Jobs.
- An output is stale if it no longer follows from the present config and code, and else current.
- The workflow "is a module" if another Snakefile includes it with Snakemake's `module`.
"""

import functools
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from snakemake.logging import logger

from minority_game.errors import InputError
from minority_game.machine.install import describe_ignored_edit
from minority_game.pipeline.config.merge import Config, Layer
from minority_game.pipeline.config.text import config_files_in, read_config, read_override
from minority_game.pipeline.execution import dispatch, lock, staleness
from minority_game.pipeline.execution.exiting import exit_with_error
from minority_game.pipeline.execution.runner import FIRST as FIRST
from minority_game.pipeline.execution.runner import Runner, WildcardFunction, find_job
from minority_game.pipeline.execution.snakemake_api import (
    PlannedJob,
    WorkflowAdapter,
    files_by_name,
)
from minority_game.pipeline.files import backups, provenance
from minority_game.pipeline.jobs.experiments import EXPERIMENT, trace_experiments
from minority_game.pipeline.jobs.kinds import TooManyJobsError
from minority_game.pipeline.jobs.lookup import AnyJob, AnyKind, JobLookup
from minority_game.pipeline.jobs.planning import Plan, Studies

# The progress bar counts these times: what a run's job takes beside the run, and what a task takes.
_RUN_OVERHEAD_SECONDS = 0.05
_TASK_SECONDS = 0.5


@contextmanager
def _exiting_on_error(status: int = 1) -> Iterator[None]:
    """Ends the workflow with one line and this status on bad input or a failing file system."""
    try:
        yield
    except InputError as error:
        exit_with_error(f"Error: {error}", status)
    except OSError as error:
        file = f"{error.filename}: " if error.filename else ""
        exit_with_error(f"Error: {file}{error.strerror}", 1)


@contextmanager
def _exiting_on_bad_config() -> Iterator[None]:
    """Ends the workflow with one line and the status 2 if the config is refused."""
    try:
        yield
    except InputError as error:
        exit_with_error(f"Error in the config: {error}", 2)


def _refuse_params(task: PlannedJob) -> None:
    """Exits if a task's rule has `params:`, which its function would never see."""
    if task.has_params:
        exit_with_error(
            f"Error: the rule that makes {task.outputs[0]} has `params:`, which a task does not "
            "take. Use a wildcard, or a key of the study's config: the function gets a wildcard by "
            "its name, and the config as `settings`.",
            status=2,
        )


def _first_outputs(jobs: list[PlannedJob]) -> dict[int, Path]:
    """Returns the first output of each job that has one, by job id."""
    return {job.job_id: Path(job.outputs[0]) for job in jobs if job.outputs}


class Pipeline:
    """Connects one Snakefile to the studies, and tells Snakemake which of its jobs are stale.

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
        # `put_first` sets these three.
        self._priority_title = ""
        self._priority_outputs: set[str] = set()
        self._list_priority_runs: WildcardFunction = lambda _: []
        # Planning fills these three for all jobs that the targets depend on. A job's key is the
        # path of its first output.
        self._stale_reasons: dict[Path, str] = {}
        self._run_jobs: dict[Path, AnyJob] = {}
        self._requested_outputs: set[str] = set()
        # These are the first outputs of the runs and tasks that --touch has marked as current.
        self._marked_paths: list[Path] = []
        self.workflow.add_planning_callbacks(
            self._lock_folder, self._find_stale_reasons, self._prepare_jobs
        )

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
        files = []
        with _exiting_on_bad_config():
            for package in self.studies.packages:
                jobs = [
                    job
                    for job in self.studies.jobs_of(package)
                    if job.kind.name in self._jobs.kinds
                ]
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
        self._priority_title = title
        self._priority_outputs = set(map(str, files))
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
            self._jobs.load_shared_jobs()
            return
        if problem := describe_ignored_edit(self.workflow.home):
            exit_with_error(f"Error: {problem}", 1)
        with _exiting_on_bad_config():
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

    def _lock_folder(self) -> None:
        """Locks the working folder, unless Snakemake is to change no results, as in a dry run."""
        # `only_touches` is Snakemake's --touch, which accepts the outputs without remaking them.
        if self.workflow.runs_jobs or self.workflow.only_touches:
            with _exiting_on_error():
                lock.acquire(self.workflow.root.resolve() / lock.LOCK_FILE)

    def _find_stale_reasons(self, jobs: list[PlannedJob]) -> dict[int, str]:
        """Returns why each run and task among the jobs must be made again, or "", by job id.

        Other jobs are left out. The runs and the reasons are remembered for `_prepare_jobs`.
        """
        root = self.workflow.root
        run_jobs, tasks = {}, []
        for job in jobs:
            if not job.outputs:
                continue
            path = Path(job.outputs[0])
            kind_name = path.parent.name
            recipe_files = map(Path, job.inputs.get("recipe", ()))
            if path.parent.parent == root / "results/runs" and kind_name in self._jobs.kinds:
                run_jobs[path], _ = find_job(self._jobs, self._jobs.kinds[kind_name], job.wildcards)
            elif any(file.is_relative_to(root / ".snakemake") for file in recipe_files):
                _refuse_params(job)
                tasks.append(provenance.Task.from_file_names(job.inputs, job.outputs))
        self._run_jobs |= run_jobs
        with _exiting_on_error(status=2):
            trace_experiments(run_jobs.values())
        self._requested_outputs.update(*(job.outputs for job in jobs))
        with _exiting_on_error():
            is_touch = self.workflow.only_touches
            reasons, marked_paths = staleness.find_stale_reasons(run_jobs, tasks, is_touch)
        self._marked_paths += marked_paths
        self._stale_reasons |= reasons
        return {
            job_id: reasons[path]
            for job_id, path in _first_outputs(jobs).items()
            if path in reasons
        }

    def _prepare_jobs(self, jobs: list[PlannedJob]) -> None:
        """Says what is stale, checks the runs' code, and backs up the runs that will be replaced.

        `jobs` are those that must run. If Snakemake is to run none, as in a dry run, this only says
        what is stale, and checks that the user's experiments take their parameters.
        """
        first_outputs = _first_outputs(jobs)
        self._report_stale_outputs(list(first_outputs.values()))
        if self.workflow.only_touches:
            self._report_touch(list(first_outputs.values()))
        run_paths = {
            job_id: path for job_id, path in first_outputs.items() if path in self._run_jobs
        }
        run_jobs = {job_id: self._run_jobs[path] for job_id, path in run_paths.items()}
        with _exiting_on_error(status=2):
            dispatch.check_experiments(run_jobs.values())
        if not self.workflow.runs_jobs:
            return
        with _exiting_on_error():
            dispatch.compile_engines(list(run_jobs.values()))
            self._jobs.share(run_jobs.values())
        if replaced_paths := [path for path in run_paths.values() if path.is_file()]:
            self._back_up(replaced_paths)
        if not self.workflow.is_module:
            self._send_schedule_to_logger(jobs, run_jobs)

    def _back_up(self, run_paths: list[Path]) -> None:
        """Backs up these run files and says how to get them back. Exits if that fails."""
        root = self.workflow.root
        try:
            folder = backups.back_up(root, run_paths)
        except OSError as error:
            exit_with_error(
                f"Error: the runs to be replayed ({len(run_paths)}) could not be copied to "
                f"{root / backups.FOLDER}: {error.strerror}. No result has been changed. Make room "
                "there, or delete those runs to do without a backup.",
                1,
            )
        logger.warning(
            f"The runs to be replayed ({len(run_paths)}) are kept in a folder that you may delete. "
            f"To get them back, as after undoing an edit:\n"
            f"    {backups.restore_command(root, folder)}"
        )

    def _report_touch(self, first_outputs: list[Path]) -> None:
        """Logs what --touch has done, given the first output of each job that still has to run."""
        runs = sum(path in self._run_jobs for path in self._marked_paths)
        if self._marked_paths:
            logger.warning(
                f"--touch marked runs ({runs}) and tables ({len(self._marked_paths) - runs}) as "
                "made by the present code, without making them again. If that was a mistake, "
                "run the workflow with --forceall."
            )
        else:
            logger.warning("--touch marked nothing, as no edit has made a run or a table stale.")
        if first_outputs:
            logger.warning(f"Jobs that still have to run without --touch: {len(first_outputs)}.")

    def _report_stale_outputs(self, first_outputs: list[Path]) -> None:
        """Logs how many runs and tasks are stale for each reason, given each one's first output.

        If one is stale and Snakemake was only asked for its HTML report, this exits with an error.
        """
        counts = Counter(
            (path in self._run_jobs, self._stale_reasons[path])
            for path in first_outputs
            if self._stale_reasons.get(path)
        )
        for (is_run, reason), count in sorted(counts.items()):
            noun = "runs" if is_run else "tables and figures"
            logger.warning(f"Stale {noun} ({count}): {reason}.")
            if self.workflow.only_reports:
                exit_with_error(
                    f"Error: some results are stale, as {reason}. Run the workflow first.", 1
                )

    def _send_schedule_to_logger(self, jobs: list[PlannedJob], run_jobs: dict[int, AnyJob]) -> None:
        """Tells the logger plugin how long each job will take and what it makes.

        `jobs` are all that will run, and `run_jobs` has the runs among them, by job id. The tuple
        that is sent has the seconds and the outputs by job id, and the title and job ids for the
        announcement of `put_first`. The plugin draws the progress bar in the terminal.
        """
        seconds = {job.job_id: _TASK_SECONDS for job in jobs}
        for job_id, run_job in run_jobs.items():
            seconds[job_id] = run_job.cost.seconds + _RUN_OVERHEAD_SECONDS
        outputs = {job.job_id: job.outputs for job in jobs}
        # The files of `put_first` are announced only if the targets include all of them.
        priority_job_ids = set()
        if self._priority_outputs <= self._requested_outputs:
            priority_job_ids = {
                job.job_id for job in jobs if self._priority_outputs.intersection(job.outputs)
            }
        schedule = seconds, outputs, self._priority_title, priority_job_ids
        logger.info("", extra={"job_schedule": schedule})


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
            with _exiting_on_bad_config():
                return self.needed_files(self._pipeline.studies.jobs(self._package, plan))

        return list_run_files

    def needed_files(self, jobs: list[AnyJob]) -> list[str]:
        """Returns the run files of jobs that the targets need. Exits if these need too many."""
        with _exiting_on_bad_config():
            return self._pipeline.studies.needed_files(self._package, jobs)

    def recipe(self, function: str) -> WildcardFunction:
        """Returns an input function that writes a task's recipe file and gives its path.

        The recipe tells `make` which function to call, and with which settings. `function` is
        `module:name` within the study's package, as in "tables:summary".
        """

        def write_recipe_file(wildcards: Any) -> str:
            with _exiting_on_error(status=2):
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
