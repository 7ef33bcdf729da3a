"""This module does all that comes between reading the rules and starting the first job.

It locks the folder, tells Snakemake which outputs are stale, checks the code of the runs, and backs
up those that will be replaced. Its terms are these:

- A run is one game, solution of the theory or call of a user's experiment, stored in a "run file".
- A task makes a table, a figure or a document. Its recipe is a file that names the function.
- A `PlannedJob` is any job of Snakemake's, with its id, wildcards, named inputs and outputs.
- An output is stale if it no longer follows from the present config and code, and else current.
"""

from collections import Counter
from pathlib import Path

from snakemake.logging import logger

from minority_game.pipeline.execution import dispatch, lock, staleness
from minority_game.pipeline.execution.exiting import exit_with_error, exiting_on_error
from minority_game.pipeline.execution.runner import find_job
from minority_game.pipeline.execution.snakemake_api import PlannedJob, WorkflowAdapter
from minority_game.pipeline.files import backups, provenance
from minority_game.pipeline.jobs.experiments import trace_experiments
from minority_game.pipeline.jobs.lookup import AnyJob, JobLookup

# The progress bar counts these times: what a run's job takes beside the run, and what a task takes.
_RUN_OVERHEAD_SECONDS = 0.05
_TASK_SECONDS = 0.5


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


class Preparation:
    """Has Snakemake call it while the jobs are planned, in the main process only.

    Args:
        workflow: The adapter around Snakemake's `workflow`.
        jobs: Finds the job behind the name of a run file.
    """

    def __init__(self, workflow: WorkflowAdapter, jobs: JobLookup) -> None:
        self._workflow = workflow
        self._jobs = jobs
        self._priority_title = ""
        self._priority_outputs: set[str] = set()
        # Planning fills these three for all jobs that the targets depend on. A job's key is the
        # path of its first output.
        self._stale_reasons: dict[Path, str] = {}
        self._run_jobs: dict[Path, AnyJob] = {}
        self._requested_outputs: set[str] = set()
        # These are the first outputs of the runs and tasks that --touch has marked as current.
        self._marked_paths: list[Path] = []
        workflow.add_planning_callbacks(
            self._lock_folder, self._find_stale_reasons, self._prepare_jobs
        )

    def announce_when_ready(self, title: str, files: list[str]) -> None:
        """Makes the terminal say, under this title, when all these files have been made."""
        self._priority_title = title
        self._priority_outputs = set(map(str, files))

    def _lock_folder(self) -> None:
        """Locks the working folder, unless Snakemake is to change no results, as in a dry run."""
        # `only_touches` is Snakemake's --touch, which accepts the outputs without remaking them.
        if self._workflow.runs_jobs or self._workflow.only_touches:
            with exiting_on_error():
                lock.acquire(self._workflow.root.resolve() / lock.LOCK_FILE)

    def _find_stale_reasons(self, jobs: list[PlannedJob]) -> dict[int, str]:
        """Returns why each run and task among the jobs must be made again, or "", by job id.

        Other jobs are left out. The runs and the reasons are remembered for `_prepare_jobs`.
        """
        root = self._workflow.root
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
        with exiting_on_error(status=2):
            trace_experiments(run_jobs.values())
        self._requested_outputs.update(*(job.outputs for job in jobs))
        with exiting_on_error():
            is_touch = self._workflow.only_touches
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
        if self._workflow.only_touches:
            self._report_touch(list(first_outputs.values()))
        run_paths = {
            job_id: path for job_id, path in first_outputs.items() if path in self._run_jobs
        }
        run_jobs = {job_id: self._run_jobs[path] for job_id, path in run_paths.items()}
        with exiting_on_error(status=2):
            dispatch.check_experiments(run_jobs.values())
        if not self._workflow.runs_jobs:
            return
        with exiting_on_error():
            dispatch.compile_engines(list(run_jobs.values()))
            self._jobs.share(run_jobs.values())
        if replaced_paths := [path for path in run_paths.values() if path.is_file()]:
            self._back_up(replaced_paths)
        if not self._workflow.is_module:
            self._send_schedule_to_logger(jobs, run_jobs)

    def _back_up(self, run_paths: list[Path]) -> None:
        """Backs up these run files and says how to get them back. Exits if that fails."""
        root = self._workflow.root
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
            if self._workflow.only_reports:
                exit_with_error(
                    f"Error: some results are stale, as {reason}. Run the workflow first.", 1
                )

    def _send_schedule_to_logger(self, jobs: list[PlannedJob], run_jobs: dict[int, AnyJob]) -> None:
        """Tells the logger plugin how long each job will take and what it makes.

        `jobs` are all that will run, and `run_jobs` has the runs among them, by job id. The tuple
        that is sent has the seconds and the outputs by job id, and the title and job ids for the
        call of `announce_when_ready`. The plugin draws the progress bar in the terminal.
        """
        seconds = {job.job_id: _TASK_SECONDS for job in jobs}
        for job_id, run_job in run_jobs.items():
            seconds[job_id] = run_job.cost.seconds + _RUN_OVERHEAD_SECONDS
        outputs = {job.job_id: job.outputs for job in jobs}
        # The files of `announce_when_ready` are announced only if the targets include all of them.
        priority_job_ids = set()
        if self._priority_outputs <= self._requested_outputs:
            priority_job_ids = {
                job.job_id for job in jobs if self._priority_outputs.intersection(job.outputs)
            }
        schedule = seconds, outputs, self._priority_title, priority_job_ids
        logger.info("", extra={"job_schedule": schedule})
