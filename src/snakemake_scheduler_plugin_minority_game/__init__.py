"""This package is the plugin behind `--scheduler minority-game`."""

from collections.abc import Mapping, Sequence
from typing import Any

from snakemake_interface_scheduler_plugins.base import SchedulerBase


class Scheduler(SchedulerBase):
    """Starts jobs strictly by priority, and stays quick when thousands of jobs are ready."""

    def select_jobs(
        self,
        selectable_jobs: Sequence[Any],
        remaining_jobs: Sequence[Any],
        available_resources: Mapping[str, Any],
        input_sizes: Any,
    ) -> list[Any]:
        """Returns the jobs to start: from the highest priority down, each one that still fits.

        Args:
            selectable_jobs: Snakemake's jobs that are ready to start. Each has a `priority`, and
                `scheduler_resources`, the amount that it needs of each resource.
            remaining_jobs: Snakemake passes this, but it is not used.
            available_resources: The free amount of each resource. "_cores" counts the cores, and
                "_job_count", if present, the jobs that may still start.
            input_sizes: This is not used either.
        """
        free_resources = dict(available_resources)
        selected_jobs = []
        for job in sorted(selectable_jobs, key=lambda job: -job.priority):
            demands = {
                name: amount
                for name, amount in job.scheduler_resources.items()
                if name in free_resources
            }
            if all(amount <= free_resources[name] for name, amount in demands.items()):
                selected_jobs.append(job)
                for name, amount in demands.items():
                    free_resources[name] -= amount
            if not (free_resources["_cores"] and free_resources.get("_job_count", 1)):
                break
        return selected_jobs
