"""This module holds all code that depends on Snakemake's internals.

`tests/workflow/test_snakemake_api.py` tests each use, or says where it is tested.
"""

import re
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple

from snakemake.jobs import Reason

# Resources with such a name are labels, not amounts. If their values look like numbers, Snakemake
# adds them up over a group of jobs.
_LABEL_RESOURCES = re.compile(
    "account|partition|qos|queue|project|reservation|constraint|wckey|cluster"
)
# By default, Snakemake starts at most 100 jobs in 1 second.
_DEFAULT_RATE_LIMIT = 100, 1


def files_by_name(job_input: Any) -> dict[str, list[str]]:
    """Returns the files of each named entry of a job's `input`, as a list even if there is one."""
    return {
        name: [str(files)] if isinstance(files, str) else list(map(str, files))
        for name, files in job_input.items()
    }


def _is_numeric_label(resource_name: str, resource: Any) -> bool:
    """Returns whether a resource is an account, a partition or the like that consists of digits.

    `resource` is Snakemake's object for it, whose `raw` is the value as it was given.
    """
    return bool(_LABEL_RESOURCES.search(resource_name)) and str(resource.raw).isdecimal()


class PlannedJob(NamedTuple):
    """Describes one Snakemake job that the targets depend on, whether or not it has to run.

    Attributes:
        job_id: The job's number. Once planning is complete, it is the one in Snakemake's log.
        wildcards: The value of each wildcard of its rule.
        inputs: The files of each named input.
        outputs: The files that it makes.
    """

    job_id: int
    wildcards: dict[str, str]
    inputs: dict[str, list[str]]
    outputs: list[str]

    @classmethod
    def from_snakemake_job(cls, job_id: int, job: Any) -> "PlannedJob":
        """Returns the description of one of Snakemake's own job objects, under this id."""
        outputs = list(map(str, job.output))
        return cls(job_id, dict(job.wildcards_dict), files_by_name(job.input), outputs)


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

    def numeric_labels(self) -> dict[str, str]:
        """Returns the numeric account, partition and so on of the default resources, as text.

        Text is not added up over a group of jobs. A value on the command line keeps its spelling.
        """
        typed_values = dict(
            argument.split("=", 1) for argument in sys.argv if re.fullmatch(r"\w+=\d+", argument)
        )
        default_resources = self._workflow.resource_settings.default_resources or {}
        return {
            name: typed_values.get(name, str(resource.raw))
            for name, resource in default_resources.items()
            if _is_numeric_label(name, resource)
        }

    def may_group_jobs(self) -> bool:
        """Returns False if --set-resources gives a numeric account, partition or the like.

        A group would add up such a value, and no rule can override that flag with text.
        """
        return not any(
            _is_numeric_label(name, resource)
            for resources in self._workflow.resource_settings.overwrite_resources.values()
            for name, resource in resources.items()
        )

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
            if not self.is_main_process:
                return original_build_dag()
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
