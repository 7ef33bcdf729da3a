"""This module hands each job to a suitable worker process, and writes the job's log.

A run computes one game or solution of the theory. A `Job` describes it, by its settings
(`job.run`), its `kind` and its estimated `cost`. A task makes a table, a figure or a document. An
engine is one implementation of the game, and a variant is an optional setting of the game, such as
`noise`. An experiment is a function of the user's, whose runs an `ExperimentJob` describes.
"""

import threading
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import attrs
from snakemake.exceptions import WorkflowError

from minority_game.engines.edits import describe_edits
from minority_game.errors import InputError
from minority_game.experiments.points import describe_point
from minority_game.machine.limits import usable_cores
from minority_game.parameters import Parameters
from minority_game.pipeline.execution.pool import JobError, SharedWorker, WorkerPool, warn_once
from minority_game.pipeline.jobs.experiments import Experiment, ExperimentJob
from minority_game.pipeline.jobs.kinds import Job
from minority_game.pipeline.jobs.lookup import AnyJob

_SMALL_RUN_WORKER = SharedWorker()
_RUN_WORKERS = WorkerPool()
_TASK_WORKERS = WorkerPool(max_workers=2)
# More simultaneous runs than this would only take more memory, whatever --cores says.
_RUN_SLOTS = threading.Semaphore(usable_cores() + 1)
# Runs that take fewer seconds than this in all are left to NumPy.
_MIN_SECONDS_TO_COMPILE = 1.0
_MAX_COMPILING_WORKERS = 4


@contextmanager
def _job_log(log_file: str) -> Iterator[list[str]]:
    """Yields a list for a job's notes, which afterwards go to the terminal and to the log file.

    The log ends with the job's duration or its error. A JobError becomes a WorkflowError.
    """
    notes: list[str] = []
    Path(log_file).write_bytes(b"")
    start_time = time.perf_counter()
    error_line = ""
    try:
        yield notes
    except JobError as error:
        error_line = f"error: {error}"
        raise WorkflowError(error_line) from None
    finally:
        for note in notes:
            warn_once(note)
        lines = [*notes, error_line or f"took {time.perf_counter() - start_time:.2f} s"]
        with Path(log_file).open("a", encoding="utf-8") as log:  # The job may have printed to it.
            log.writelines(f"{line}\n" for line in lines)


def compile_engines(jobs: list[AnyJob]) -> None:
    """Lets a few workers compile or load each engine that these jobs need, and check it.

    Does nothing if the jobs are too quick to repay that. Raises InputError if it fails, as it
    does when an engine plays a trial game differently from plain NumPy. Warns if an edit to a
    NumPy engine has turned the compiled ones off.
    """
    if jobs and (edits := describe_edits()):
        warn_once(f"Warning: {edits}")  # The workers' own warning may be on a cluster's node.
    # Each engine is compiled once per set of variants, with the settings of one job that uses it.
    # `cost.engine` is its name and the width of its integers, or None if nothing is compiled.
    engines_by_key = {}
    total_seconds = 0.0
    for job in jobs:
        cost = job.cost
        if cost.engine and isinstance(job, Job) and isinstance(job.run, Parameters):
            variant_names = tuple(variant.name for variant in job.run.variants)
            engines_by_key[cost.engine, variant_names] = attrs.asdict(job.run), *cost.engine
            total_seconds += cost.seconds
    if total_seconds < _MIN_SECONDS_TO_COMPILE:
        return
    engines = [engines_by_key[key] for key in sorted(engines_by_key)]
    worker_count = min(usable_cores(), len(engines), _MAX_COMPILING_WORKERS)

    def compile_share(worker_index: int) -> None:
        """Compiles one worker's slice of the engines."""
        start = len(engines) * worker_index // worker_count
        end = len(engines) * (worker_index + 1) // worker_count
        workers = _SMALL_RUN_WORKER if worker_index == 0 else _RUN_WORKERS
        with workers.borrow_worker() as worker:
            worker.call("minority_game.pipeline.jobs.warm_up:warm_up", engines=engines[start:end])

    try:
        with ThreadPoolExecutor(worker_count) as executor:
            list(executor.map(compile_share, range(worker_count)))
    except JobError as error:
        raise InputError(f"a trial of the engines failed: {error}") from None


def check_experiments(jobs: Iterable[AnyJob]) -> None:
    """Loads each experiment among these jobs in a worker, and checks that it takes its parameters.

    Raises InputError if it does not, or if its file cannot be imported.
    """
    names_by_experiment: defaultdict[Experiment, set[tuple[str, ...]]] = defaultdict(set)
    for job in jobs:
        if isinstance(job, ExperimentJob):
            names_by_experiment[job.experiment].add(tuple(job.point))
    for experiment, names in names_by_experiment.items():
        with _RUN_WORKERS.borrow_worker(purpose=experiment) as worker:
            function = "minority_game.pipeline.jobs.experiment_playing:check"
            try:
                worker.call(function, code=experiment.code._asdict(), parameter_names=sorted(names))
            except JobError as error:
                raise InputError(f"the experiment {experiment.name}: {error}") from None


def make_task(inputs: dict[str, list[str]], outputs: list[str], log_file: str) -> None:
    """Makes a table, a figure or a document in a worker, and waits until it is written.

    `inputs` has the files of each named input of the Snakemake rule. The one named "recipe" says
    which function to call. That function's notes for the user go to the terminal and the log.
    """
    with _TASK_WORKERS.borrow_worker() as worker, _job_log(log_file) as notes:
        function = "minority_game.pipeline.execution.tasks:make_outputs"
        notes += worker.call(function, inputs=inputs, outputs=outputs)


def _make_experiment_run(job: ExperimentJob, output: str, log_file: str) -> None:
    """Calls the user's function in a worker, and waits until the file `output` has its result.

    What it prints goes to `log_file`. An error names the parameters of the call.
    """
    experiment = job.experiment
    with (
        _RUN_SLOTS,
        _RUN_WORKERS.borrow_worker(purpose=experiment) as worker,
        _job_log(log_file) as notes,
    ):
        try:
            notes += worker.call(
                job.kind.function,
                code=experiment.code._asdict(),
                code_roots=job.code_roots,
                settings=job.settings,
                source=job.source,
                output=output,
                log_file=log_file,
            )
        except JobError as error:
            run = f"the run of {experiment.name} with {describe_point(job.point)}"
            raise JobError(f"{run} failed: {error}") from None


def make_run(job: AnyJob, threads: int, output: str, log_file: str) -> None:
    """Computes a run in a worker, and waits until its result is written to the file `output`.

    Short runs with little memory go to one shared worker, if their kind has a function for running
    side by side. `job.request` is the job as plain data, with the name of the function to call.
    The worker refuses the job if the hash of its code is no longer `job.source`.
    """
    if isinstance(job, ExperimentJob):
        return _make_experiment_run(job, output, log_file)
    is_shared = job.cost.is_small and job.kind.shared_function
    request = job.request | ({"function": job.kind.shared_function} if is_shared else {})
    arguments = {"request": request, "threads": threads, "source": job.source, "output": output}
    workers = _SMALL_RUN_WORKER if is_shared else _RUN_WORKERS
    with _RUN_SLOTS, workers.borrow_worker() as worker, _job_log(log_file) as notes:
        notes += worker.call("minority_game.pipeline.jobs.computing:compute_and_store", **arguments)
