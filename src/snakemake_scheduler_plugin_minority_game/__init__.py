"""`--scheduler minority-game`: strictly by priority, and quick with thousands of jobs ready."""

from collections.abc import Mapping, Sequence
from typing import Any

from snakemake_interface_scheduler_plugins.base import SchedulerBase


class Scheduler(SchedulerBase):
    def select_jobs(
        self,
        selectable_jobs: Sequence[Any],
        remaining_jobs: Sequence[Any],
        available_resources: Mapping[str, Any],
        input_sizes: Any,
    ) -> list[Any]:
        free, chosen = dict(available_resources), []
        for job in sorted(selectable_jobs, key=lambda job: -job.priority):
            needs = {name: size for name, size in job.scheduler_resources.items() if name in free}
            if all(size <= free[name] for name, size in needs.items()):
                chosen.append(job)
                free |= {name: free[name] - size for name, size in needs.items()}
            if not (free["_cores"] and free.get("_job_count", 1)):
                break
        return chosen
