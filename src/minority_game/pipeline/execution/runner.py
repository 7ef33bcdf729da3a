"""This module gives the rules that make runs their threads, priority, group and resources.

A run is one game or solution of the theory, stored in a "run file". A `Job` holds its settings, and
its `Kind` says which function computes it and how its file is named.
"""

from collections.abc import Callable
from typing import Any

from minority_game.errors import InputError
from minority_game.pipeline.execution import dispatch
from minority_game.pipeline.execution.exiting import exit_with_error, exiting_on_error
from minority_game.pipeline.jobs.costs import Cost
from minority_game.pipeline.jobs.lookup import AnyJob, AnyKind, JobLookup

# Snakemake calls such a function with a job's wildcards, to get the value of a rule's directive.
WildcardFunction = Callable[..., Any]
# A run's priority is its estimated seconds, which are capped below FIRST. The runs to make first
# get FIRST on top of that. Tasks are quick, and have the priority 2 * FIRST.
FIRST = 10**9


def find_job(jobs: JobLookup, kind: AnyKind, wildcards: Any) -> tuple[AnyJob, Cost]:
    """Returns the job that a run file's wildcards name, and its cost. Exits if the name is bad."""
    try:
        return jobs.find(kind, dict(wildcards.items()))
    except InputError as error:
        exit_with_error(f"Error in the name of a {kind.name} run: {error}", 2)


class Runner:
    """Gives the directives of a rule that makes run files. The wildcards alone decide each job.

    Args:
        kind: The kind of the rule's runs. With None, each job's wildcard `kind` names one.
        jobs: Finds the job behind the wildcards.
        priority_run_files: Returns the run files to make before all others.
    """

    source = ""  # The rule files of release 1.1.0 have this among their `params`.

    def __init__(
        self, kind: AnyKind | None, jobs: JobLookup, priority_run_files: Callable[[], set[str]]
    ) -> None:
        self._kind = kind
        self._jobs = jobs
        self._priority_run_files = priority_run_files

    def _look_up(self, wildcards: Any) -> tuple[AnyJob, Cost]:
        """Returns the job that these wildcards name, and its estimated cost."""
        return find_job(self._jobs, self._kind or self._jobs.kinds[wildcards.kind], wildcards)

    def _estimated_cost(self, wildcards: Any) -> Cost:
        _, cost = self._look_up(wildcards)
        return cost

    @property
    def threads(self) -> WildcardFunction:
        """Returns the function that gives a job's number of threads."""
        return lambda wildcards: self._estimated_cost(wildcards).threads

    @property
    def priority(self) -> WildcardFunction:
        """Returns the function that gives a job's priority, which grows with its duration.

        Long runs then go first, so that none is left running alone at the end. Runs that can share
        their randomly drawn strategies take about equally long, and so go together.
        """

        def job_priority(wildcards: Any) -> float:
            job, cost = self._look_up(wildcards)
            bonus = FIRST if job.path in self._priority_run_files() else 0
            return min(cost.seconds, FIRST - 1) + bonus

        return job_priority

    @property
    def group(self) -> WildcardFunction:
        """Returns the function that puts short jobs in a group, to go to a cluster together."""
        return lambda wildcards: "short" if self._estimated_cost(wildcards).is_short else None

    @property
    def resources(self) -> dict[str, Any]:
        """Returns a job's resources: its memory in MiB and its time limit in minutes, as functions.

        Both grow with Snakemake's `attempt`.
        """
        return {
            "mem_mb": lambda wildcards, attempt: self._estimated_cost(wildcards).mem_mb(attempt),
            "runtime": lambda wildcards, attempt: self._estimated_cost(wildcards).minutes(attempt),
        }

    def perform(self, wildcards: Any, output: Any, threads: int, log: Any) -> None:
        """Computes the run that these wildcards name, and writes its file and its log.

        The arguments are those of a rule's `run:` block.
        """
        job, _ = self._look_up(wildcards)
        with exiting_on_error():
            self._jobs.require_planned_source(job)
        dispatch.make_run(job, threads, str(output[0]), str(log[0]))
