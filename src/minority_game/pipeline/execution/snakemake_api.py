"""This module holds all code that depends on the internals of Snakemake and of its plugins.

`tests/workflow/test_snakemake_api.py` tests each use, or says where it is tested.
"""

import asyncio
import signal
import sys
import threading
from collections import defaultdict
from collections.abc import AsyncIterator, Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple

from snakemake.common.tbdstring import TBDString
from snakemake.iocontainers import ResourceList
from snakemake.jobs import Reason
from snakemake.logging import logger
from snakemake.resources import Resources
from snakemake_interface_executor_plugins.executors import base, remote  # type: ignore

from minority_game.pipeline.execution import cluster_requests

# Snakemake derives these resources from `mem_mb` and `disk_mb`.
_DERIVED_RESOURCES = "mem", "mem_mib", "disk", "disk_mib"
_SECONDS_BETWEEN_STOP_CHECKS = 0.2
# By default, Snakemake starts at most 100 jobs in 1 second.
_DEFAULT_RATE_LIMIT = 100, 1


def files_by_name(job_input: Any) -> dict[str, list[str]]:
    """Returns the files of each named entry of a job's `input`, as a list even if there is one."""
    return {
        name: [str(files)] if isinstance(files, str) else list(map(str, files))
        for name, files in job_input.items()
    }


class PlannedJob(NamedTuple):
    """Describes one Snakemake job that the targets depend on, whether or not it has to run.

    Attributes:
        job_id: The job's number. Once planning is complete, it is the one in Snakemake's log.
        wildcards: The value of each wildcard of its rule.
        inputs: The files of each named input.
        outputs: The files that it makes.
        has_params: Whether its rule has the directive `params`.
    """

    job_id: int
    wildcards: dict[str, str]
    inputs: dict[str, list[str]]
    outputs: list[str]
    has_params: bool

    @classmethod
    def from_snakemake_job(cls, job_id: int, job: Any) -> "PlannedJob":
        """Returns the description of one of Snakemake's own job objects, under this id."""
        outputs = list(map(str, job.output))
        inputs = files_by_name(job.input)
        return cls(job_id, dict(job.wildcards_dict), inputs, outputs, bool(job.rule.params))


class _ContentReason(Reason):
    """Tells Snakemake whether and why a job must run, regardless of file times and `.snakemake`.

    `stale_reason` says why the job's outputs are stale, and is "" if they are current.
    """

    def __init__(self, stale_reason: str) -> None:
        super().__init__()
        self._stale_reason = stale_reason

    def __bool__(self) -> bool:
        """Returns whether the job still has to run."""
        must_run = (
            self._stale_reason or self.forced or self.missing_output or self.updated_input_run
        )
        return bool(must_run) and not self.finished

    def __str__(self) -> str:
        """Returns the reason that Snakemake's log gives for running the job."""
        if self.forced or self.missing_output:
            return str(super().__str__())
        return f"Its outputs are stale: {self._stale_reason or 'an input is made again'}"

    def get_names(self) -> Iterable[str]:
        """Yields the short name under which Snakemake's summary of reasons lists the job."""
        if self.forced:
            yield "forced"
        elif self.missing_output:
            yield "missing output"
        else:
            yield "stale"

    def is_provenance_triggered(self) -> bool:
        """Returns False, because Snakemake's own metadata never causes such a job to run."""
        return False


def _known_resources(job: Any) -> cluster_requests.Resources:
    """Returns a single job's resources, without derived ones and those that only a node knows."""
    return {
        name: value
        for name, value in job.resources.items()
        if name not in _DERIVED_RESOURCES and not isinstance(value, TBDString)
    }


def _group_by_shape(dag: Any, makes_runs: Callable[[Any], bool]) -> None:
    """Makes Snakemake's graph of jobs, `dag`, put only runs of the same shape into one group.

    A shape is what `cluster_requests.job_shape` returns. `makes_runs` says whether a job or a group
    consists of runs. Other groups stay as they are.
    """
    merge_groups = dag._update_group_components

    def merge_groups_of_each_shape() -> None:
        """Lets Snakemake merge the groups, while it sees only those of one shape at a time."""
        groups_by_shape: defaultdict[Any, dict[Any, Any]] = defaultdict(dict)
        for job, group in dag._group.items():
            shape = cluster_requests.job_shape(_known_resources(job)) if makes_runs(group) else {}
            groups_by_shape[frozenset(shape.items())][job] = group
        merged_groups: dict[Any, Any] = {}
        for groups in groups_by_shape.values():
            dag._group = groups
            merge_groups()
            merged_groups |= dag._group
        dag._group = merged_groups

    dag._update_group_components = merge_groups_of_each_shape


def _with_our_requests(executor_class: Any, makes_runs: Callable[[Any], bool]) -> type:
    """Returns a subclass of a plugin's executor that asks for what `cluster_requests` says.

    Snakemake itself would add up every number over a group, even an account. The subclass changes
    only the jobs and groups for which `makes_runs` is true.
    """

    class Executor(executor_class):
        def run_jobs(self, jobs: list[Any]) -> None:
            """Replaces the resources of the runs, and submits all jobs. A retry resets them."""
            limits = dict(self.workflow.global_resources.unwrapped_items())
            for job in filter(makes_runs, jobs):
                if job.is_group():
                    needs = cluster_requests.group_resources(
                        list(map(_known_resources, job)), limits
                    )
                else:
                    needs = _known_resources(job)
                needs = cluster_requests.with_sufficient_shape(needs)
                needs = cluster_requests.with_leading_zeros(needs, sys.argv)
                derived = Resources.from_mapping(needs).expand_items(constraints={}, evaluate=None)
                resources = dict(job.resources.items()) | dict(derived)
                job._resources = resources if job.is_group() else ResourceList(fromdict=resources)
            super().run_jobs(jobs)

        def get_job_args(self, job: Any, **options: Any) -> str:
            """Returns the flags of a job's own Snakemake, which runs a group as it was planned."""
            flags: str = super().get_job_args(job, **options)
            if job.is_group() and makes_runs(job):
                # Without the second flag, the Slurm plugin would run the members one after the
                # other, and start one more Snakemake for each.
                flags += f" --cores {job.threads} --group-components {job.groupid}={len(job)}"
            return flags

    return Executor


def _with_failure_reasons(executor_class: Any) -> type:
    """Returns a subclass of a plugin's executor that reports each failure, with its reason."""

    class Executor(executor_class):
        def run_job(self, job: Any) -> None:
            """Submits a job, and lets it fail if that raises an exception.

            The Slurm plugin submits in a thread whose exceptions nobody reads, and Snakemake would
            wait for such a job for ever.
            """
            try:
                super().run_job(job)
            except Exception as error:
                # For a group, the plugin's own handler of the cause trips over `job.rule`.
                is_from_handler = isinstance(error, AttributeError) and error.name == "rule"
                cause = (error.__context__ if is_from_handler else None) or error
                self.report_job_error(
                    base.SubmittedJobInfo(job), f"{type(cause).__name__}: {cause}"
                )

        def print_job_error(self, job_info: Any, msg: str | None = None, **details: Any) -> None:
            """Logs why a job has failed. Snakemake itself drops the reason, `msg`, of a group."""
            if msg and job_info.external_jobid is None:
                # The job has never started, so it has no logs to name. The Slurm plugin's message
                # ends with the whole command, which only the full log should get.
                reason, heading, command = msg.partition("sbatch call:")
                logger.error(f"A job could not be submitted. {reason.strip().removesuffix(':')}")
                if command:
                    logger.info(heading + command)
                return
            if msg and job_info.job.is_group():
                logger.error(msg)
            super().print_job_error(job_info, msg, **details)

    return Executor


def _interrupt_once(*_: Any) -> None:
    """Handles SIGTERM like Ctrl-C, and ignores further ones, which would cut the cleanup short."""
    signal.signal(signal.SIGTERM, lambda *_: None)  # `timeout` sends the signal twice.
    raise KeyboardInterrupt


def _with_job_tracking(executor_class: Any) -> type:
    """Returns a subclass of a cluster's executor that follows each job until its end is reported.

    On Ctrl-C or SIGTERM it cancels all of them. Snakemake's own list, `active_jobs`, lacks the jobs
    whose states are being checked. A thread repeats that check until `wait` becomes false.
    """

    class Executor(executor_class):
        def __init__(self, *arguments: Any) -> None:
            self._is_cancelled = False
            self._unfinished_jobs: dict[int, Any] = {}  # The key is the `id` of the value.
            super().__init__(*arguments)

        def run_jobs(self, jobs: list[Any]) -> None:
            """Submits the jobs, and from then on treats SIGTERM like Ctrl-C."""
            # Snakemake's own handler waits for all submitted jobs, which may be queued for days.
            if threading.current_thread() is threading.main_thread():
                signal.signal(signal.SIGTERM, _interrupt_once)
            super().run_jobs(jobs)

        def run_job(self, job: Any) -> None:
            """Submits a job, unless the workflow was cancelled while the job awaited its turn."""
            if not self._is_cancelled:
                super().run_job(job)

        def report_job_submission(self, job_info: Any, *arguments: Any, **options: Any) -> None:
            self._unfinished_jobs[id(job_info)] = job_info
            super().report_job_submission(job_info, *arguments, **options)

        def report_job_success(self, job_info: Any) -> None:
            self._unfinished_jobs.pop(id(job_info), None)
            super().report_job_success(job_info)

        def report_job_error(self, job_info: Any, *arguments: Any, **details: Any) -> None:
            self._unfinished_jobs.pop(id(job_info), None)
            super().report_job_error(job_info, *arguments, **details)

        async def check_active_jobs(self, active_jobs: list[Any]) -> AsyncIterator[Any]:
            """Lets the plugin report the jobs that have ended, and yields all the others.

            The Slurm plugin itself yields none if Slurm does not answer, and would lose them.
            """
            async for _ in super().check_active_jobs(active_jobs):
                if self._is_cancelled:
                    break
            for job_info in active_jobs:
                if id(job_info) in self._unfinished_jobs:
                    yield job_info

        async def sleep(self) -> None:
            """Waits until the next check of the jobs' states is due, or the workflow ends."""
            pause = asyncio.ensure_future(super().sleep())
            while self.wait and not pause.done():
                await asyncio.wait([pause], timeout=_SECONDS_BETWEEN_STOP_CHECKS)

        def cancel(self) -> None:
            """Lets the submissions under way finish, and cancels every job that has not ended."""
            self._is_cancelled = True
            self.shutdown()
            self.cancel_jobs(list(self._unfinished_jobs.values()))

    return Executor


class WorkflowAdapter:
    """Wraps Snakemake's `workflow` object, while it reads the Snakefile and afterwards.

    Attributes:
        is_module: Whether another workflow uses this one as a module.
        root: The folder that holds `results/`. It is ".", unless a module's prefix moves it.
        home: The folder that holds the Snakefile, `workflow/` and the default config.
    """

    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow
        self.is_module = not workflow.modifier.is_main_snakefile()
        self.root = Path(workflow.modifier.path_modifier.replace_prefix("."))
        rules_folder = Path(str(workflow.current_basedir)).resolve()  # This is workflow/rules.
        self.home = rules_folder.parent.parent

    @property
    def is_main_process(self) -> bool:
        """Returns whether the user started this Snakemake, not another Snakemake for a job."""
        return bool(self._workflow.is_main_process)

    @property
    def runs_jobs(self) -> bool:
        """Returns whether this call executes jobs, unlike a dry run, --touch or a graph."""
        workflow = self._workflow
        return bool(workflow.execution_settings) and not (workflow.dryrun or workflow.touch)

    @property
    def only_touches(self) -> bool:
        """Returns whether this call has --touch and is no dry run."""
        workflow = self._workflow
        return bool(workflow.execution_settings and workflow.touch and not workflow.dryrun)

    @property
    def only_reports(self) -> bool:
        """Returns whether this call writes a report without running the workflow first."""
        flags = {argument.partition("=")[0] for argument in sys.argv}
        return "--report" in flags and "--report-after-run" not in flags

    def config_overrides(self) -> tuple[list[Path], list[str], dict[str, Any]]:
        """Returns the files of --configfile, --config as typed, and --config as parsed."""
        settings = self._workflow.config_settings
        config_files = list(map(Path, self._workflow.overwrite_configfiles))
        return config_files, list(settings.config_args or ()), settings.config

    def mark_rules_local(self, input_name: str) -> None:
        """Keeps all rules so far that have an input of this name from going to a cluster.

        The directive `localrule` would not do, because `use rule` does not pass it on.
        """
        rule_names = [
            rule.name for rule in self._workflow.rules if input_name in dict(rule.input.items())
        ]
        self._workflow.localrules(*rule_names)

    def _reduce_job_overhead(self) -> None:
        """Makes Snakemake run jobs in threads, and lifts its default rate limit for local jobs."""
        workflow = self._workflow
        if not self.runs_jobs or self.is_module:
            return
        # Our `run:` blocks only wait for a worker. In a cluster job Snakemake drops the flag
        # --force-use-threads, and would start itself again for each job of a group.
        workflow.execution_settings.use_threads = True
        # Under any rate limit, each job leaves a timer that keeps waking the scheduler.
        limit = workflow.scheduling_settings.max_jobs_per_timespan
        is_default_limit = limit and (limit.max_jobs, limit.timespan) == _DEFAULT_RATE_LIMIT
        if workflow.local_exec and is_default_limit:
            workflow.scheduling_settings.max_jobs_per_timespan = None

    def _makes_runs(self, job: Any) -> bool:
        """Returns whether a Snakemake job writes to `results/runs`, which holds the stored runs.

        `job` may be a group of jobs, which go to a cluster together. Then all of them must.
        """
        return all(
            member.output and Path(member.output[0]).is_relative_to(self.root / "results/runs")
            for member in (job if job.is_group() else [job])
        )

    def _adapt_cluster_executor(self) -> None:
        """Corrects how jobs are grouped, submitted and cancelled, if they go to a cluster.

        The Slurm plugin has a second executor inside each job, which must ask for the same shape.
        """
        workflow = self._workflow
        if not self.runs_jobs or workflow.local_exec:
            return
        _group_by_shape(workflow.dag, self._makes_runs)
        plugin = workflow.executor_plugin
        plugin.executor = _with_our_requests(plugin.executor, self._makes_runs)
        if issubclass(plugin.executor, remote.RemoteExecutor):
            plugin.executor = _with_failure_reasons(plugin.executor)
            if not self.is_module:  # How a workflow stops is for its own Snakefile to say.
                plugin.executor = _with_job_tracking(plugin.executor)

    def add_planning_callbacks(
        self,
        before_planning: Callable[[], None],
        find_stale_reasons: Callable[[list[PlannedJob]], dict[int, str]],
        after_planning: Callable[[list[PlannedJob]], None],
    ) -> None:
        """Makes the main process call three functions while it builds its graph of jobs.

        Unlike Snakemake's hooks, they are also called in a dry run and with --no-hooks.

        Args:
            before_planning: It is called before the graph is built.
            find_stale_reasons: It gets the jobs that it has not yet judged, and may be called more
                than once. By job id, it returns the reason to run a job again, or "" if the job
                is current. Snakemake decides about the jobs that it leaves out.
            after_planning: It gets the jobs that will run.
        """
        workflow = self._workflow
        original_build_dag = workflow._build_dag

        def build_dag() -> None:
            """Builds Snakemake's graph of jobs, and calls the three functions on the way."""
            self._reduce_job_overhead()
            self._adapt_cluster_executor()
            if not self.is_main_process:
                return original_build_dag()
            if self.only_touches:
                logger.info("", extra={"only_touches": True})  # This is for our logger plugin.
            before_planning()
            dag = workflow.dag
            original_update_needrun = dag.update_needrun

            async def update_needrun(**options: Any) -> None:
                """Gives new jobs our reasons, before Snakemake works out which jobs must run."""
                jobs = [job for job in dag.jobs if not isinstance(dag.reason(job), _ContentReason)]
                planned_jobs = [
                    PlannedJob.from_snakemake_job(index, job) for index, job in enumerate(jobs)
                ]
                for index, stale_reason in find_stale_reasons(planned_jobs).items():
                    dag._reason[jobs[index]] = _ContentReason(stale_reason)
                await original_update_needrun(**options)

            dag.update_needrun = update_needrun
            original_build_dag()
            dag.update_jobids()
            after_planning(
                [PlannedJob.from_snakemake_job(dag.jobid(job), job) for job in dag.needrun_jobs()]
            )

        workflow._build_dag = build_dag
