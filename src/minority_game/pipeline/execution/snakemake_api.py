"""All that leans on Snakemake's insides. `tests/workflow/test_snakemake_api.py` tests each use."""

import re
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple

from snakemake.jobs import Reason

# These name something. A group would add them up if they looked like numbers.
_LABELS = re.compile("account|partition|qos|queue|project|reservation|constraint|wckey|cluster")
_USUAL_RATE = 100, 1  # jobs, and seconds


def files_by_name(named: Any) -> dict[str, list[str]]:
    """Of a job's `input`."""
    return {k: [str(v)] if isinstance(v, str) else list(map(str, v)) for k, v in named.items()}


class Planned(NamedTuple):
    """One of the jobs behind the targets, whether or not it has to run."""

    number: int  # as in Snakemake's log, once the plan is complete
    wildcards: dict[str, str]
    inputs: dict[str, list[str]]
    outputs: list[str]


class _ByContent(Reason):
    """Why a job runs, without regard to file times or to what `.snakemake` remembers."""

    def __init__(self, doubt: str) -> None:
        super().__init__()
        self._doubt = doubt

    def __bool__(self) -> bool:
        is_due = self._doubt or self.forced or self.missing_output or self.updated_input_run
        return bool(is_due) and not self.finished

    def __str__(self) -> str:
        if self.forced or self.missing_output:
            return str(super().__str__())
        return f"Its outputs are stale: {self._doubt or 'an input is made again'}"

    def get_names(self) -> Iterable[str]:
        yield "forced" if self.forced else "missing output" if self.missing_output else "stale"

    def is_provenance_triggered(self) -> bool:
        return False


class Workflow:
    """Snakemake's `workflow`, while it reads our Snakefile and afterwards."""

    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow
        self.is_module = not workflow.modifier.is_main_snakefile()
        self.root = Path(workflow.modifier.path_modifier.replace_prefix("."))
        self.home = Path(str(workflow.current_basedir)).resolve().parent.parent  # of workflow/rules

    @property
    def is_main(self) -> bool:
        """Whether the user started this Snakemake, or else a cluster job or another Snakemake."""
        return bool(self._workflow.is_main_process)

    @property
    def runs_jobs(self) -> bool:
        workflow = self._workflow
        return bool(workflow.execution_settings) and not (workflow.dryrun or workflow.touch)

    @property
    def only_touches(self) -> bool:
        workflow = self._workflow
        return bool(workflow.execution_settings and workflow.touch and not workflow.dryrun)

    @property
    def only_reports(self) -> bool:
        flags = {word.partition("=")[0] for word in sys.argv}
        return "--report" in flags and "--report-after-run" not in flags

    def overrides(self) -> tuple[list[Path], list[str], dict[str, Any]]:
        """The files of --configfile, and --config as typed and as Snakemake has read it."""
        settings = self._workflow.config_settings
        files = list(map(Path, self._workflow.overwrite_configfiles))
        return files, list(settings.config_args or ()), settings.config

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

    def keep_local(self, input_name: str) -> None:
        """The rules so far with this input. `use rule` does not pass on `localrule`."""
        rules = self._workflow.rules
        self._workflow.localrules(*(r.name for r in rules if input_name in dict(r.input.items())))

    def _lighten(self) -> None:
        workflow = self._workflow
        if not self.runs_jobs or self.is_module:
            return
        # Our `run:` only waits for a worker. In a cluster job Snakemake drops the flag for this,
        # and would start itself again for each job of a group.
        workflow.execution_settings.use_threads = True
        # Under any limit, each job leaves a timer that keeps waking the scheduler.
        rate = workflow.scheduling_settings.max_jobs_per_timespan
        if workflow.local_exec and rate and (rate.max_jobs, rate.timespan) == _USUAL_RATE:
            workflow.scheduling_settings.max_jobs_per_timespan = None

    def while_planning(
        self,
        before: Callable[[], None],
        judge: Callable[[list[Planned]], dict[int, str]],
        after: Callable[[list[Planned]], None],
    ) -> None:
        """In the main process only, and unlike hooks also for a dry run or with --no-hooks.

        `judge` gets all jobs. For each that it answers for, by number, it gives the reason to
        run it again, or "". `after` gets the jobs that will run.
        """
        workflow, build = self._workflow, self._workflow._build_dag

        def planned(number: int, job: Any) -> Planned:
            files = files_by_name(job.input), list(map(str, job.output))
            return Planned(number, dict(job.wildcards_dict), *files)

        def build_dag() -> None:
            self._lighten()
            if not self.is_main:
                return build()
            before()
            dag, update = workflow.dag, workflow.dag.update_needrun

            async def update_needrun(**options: Any) -> None:
                jobs = [job for job in dag.jobs if not isinstance(dag.reason(job), _ByContent)]
                for number, doubt in judge([planned(*pair) for pair in enumerate(jobs)]).items():
                    dag._reason[jobs[number]] = _ByContent(doubt)
                await update(**options)

            dag.update_needrun = update_needrun
            build()
            dag.update_jobids()
            after([planned(dag.jobid(job), job) for job in dag.needrun_jobs()])

        workflow._build_dag = build_dag
