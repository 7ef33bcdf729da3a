"""Finds the job behind the name of a run file, in the main Snakemake and in that of a cluster job.

A run is one game, one solution of the theory, or one call of an experiment, which is a function of
the user's. Its `Kind` says how its file is named. Most names hold all settings of their job. That
of an experiment's run does not, and a cluster job reads no config, so a file tells it the rest.
"""

import json
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path

import attrs

from minority_game.errors import InputError
from minority_game.machine.atomic import write_atomically
from minority_game.pipeline.files.fingerprint import EDITED_WHILE_RUNNING
from minority_game.pipeline.jobs.costs import Cost
from minority_game.pipeline.jobs.experiments import (
    Experiment,
    ExperimentJob,
    ExperimentKind,
)
from minority_game.pipeline.jobs.kinds import SIMULATE, Job, Kind

AnyJob = Job | ExperimentJob
AnyKind = Kind | ExperimentKind
_SHARED_PLAN_FILE = Path(".snakemake/planned_runs.json")


class JobLookup:
    """Holds the kinds of run that have a rule, and the jobs that their names do not fully describe.

    Args:
        root: The folder that holds `results/`.
        home: The folder of the Snakefile. Experiments lie in the working directory, or else there.

    Attributes:
        kinds: The kinds of run, by name.
    """

    def __init__(self, root: Path, home: Path) -> None:
        self.kinds: dict[str, AnyKind] = {SIMULATE.name: SIMULATE}
        self._shared_plan_file = root / _SHARED_PLAN_FILE
        self._folders = Path(), home
        self._planned_jobs: dict[str, AnyJob] = {}
        self._planned_sources: list[str] = []  # Only a cluster job has any.
        self._found: dict[object, tuple[AnyJob, Cost]] = {}
        # Equal experiments become one object, which traces its files only once.
        self._experiments: dict[Experiment, Experiment] = {}

    def remember(self, jobs: Iterable[AnyJob]) -> None:
        """Notes the experiments' jobs among those of the config, and any with own resources."""
        for job in jobs:
            if isinstance(job, ExperimentJob):
                experiment = attrs.evolve(job.experiment, folders=self._folders)
                experiment = self._experiments.setdefault(experiment, experiment)
                self._planned_jobs[job.path] = attrs.evolve(job, experiment=experiment)
            elif job.resources:
                self._planned_jobs[job.path] = job

    def share(self, jobs: Collection[AnyJob]) -> None:
        """Writes down what cluster jobs must know of the runs to come, for `load_shared_plan`.

        That is the experiments' jobs, and the digests of the code behind all runs.
        """
        experiment_jobs = [
            [job.experiment.name, job.experiment.files, job.point, dict(job.resources)]
            for job in jobs
            if isinstance(job, ExperimentJob)
        ]
        plan = {"sources": sorted({job.source for job in jobs}), "experiments": experiment_jobs}
        write_atomically(self._shared_plan_file, json.dumps(plan).encode())

    def load_shared_plan(self) -> None:
        """Reads what the main Snakemake has shared, if this job can see that file."""
        if self._shared_plan_file.is_file():
            plan = json.loads(self._shared_plan_file.read_bytes())
            self._planned_sources = plan["sources"]
            self.remember(
                ExperimentJob(Experiment(name, tuple(files)), point, resources)
                for name, files, point, resources in plan["experiments"]
            )

    def require_planned_source(self, job: AnyJob) -> None:
        """Raises InputError if a job's code has been edited since the workflow planned it.

        It compares `job.source`, a hash of that code, with those that `load_shared_plan` has read.
        So it acts only inside a cluster job, which may have waited long in the queue.
        """
        if self._planned_sources and job.source not in self._planned_sources:
            raise InputError(EDITED_WHILE_RUNNING)

    def find(self, kind: AnyKind, wildcards: Mapping[str, str]) -> tuple[AnyJob, Cost]:
        """Returns the job that a run file's wildcards name, and its cost.

        Raises InputError if they name none.
        """
        key = kind, *wildcards.items()
        if key not in self._found:
            job = self._find_job(kind, wildcards)
            self._found[key] = job, job.cost
        return self._found[key]

    def _find_job(self, kind: AnyKind, wildcards: Mapping[str, str]) -> AnyJob:
        """Returns the job that a run file's wildcards name, with any resources from the config."""
        if isinstance(kind, Kind):
            job = kind.job_from_wildcards(wildcards)
            return self._planned_jobs.get(job.path, job)
        path = f"results/runs/{kind.name}/{wildcards['run']}.json"
        if path not in self._planned_jobs:
            raise InputError(f"no sweep of the config has the run {wildcards['run']}")
        return self._planned_jobs[path]
