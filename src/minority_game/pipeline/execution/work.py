"""Hands the rules' work to worker processes, and keeps each job's log."""

import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import attrs
from snakemake.exceptions import WorkflowError
from snakemake.logging import logger

from minority_game.errors import InputError
from minority_game.machine.limits import cores
from minority_game.parameters import Parameters
from minority_game.pipeline.execution.pool import JobError, Pool, Shared
from minority_game.pipeline.jobs.kinds import Job

_TASKS, _JOBS = f"{__package__}.tasks", "minority_game.pipeline.jobs"
_SHARED, _OWN, _FOR_TASKS = Shared(), Pool(), Pool(limit=2)
# More runs at once than this, whatever --cores says, would only take more memory.
_RUNNING = threading.Semaphore(cores() + 1)
# Under this many seconds in all, runs are left to NumPy.
_WORTH_COMPILING = 1.0


@contextmanager
def _logged(log: str) -> Iterator[list[str]]:
    """Collects a job's notes and its failure, for its log and the terminal."""
    notes: list[str] = []
    began, ending = time.perf_counter(), ""
    try:
        yield notes
    except JobError as error:
        ending = f"error: {error}"
        raise WorkflowError(ending) from None
    finally:
        for note in filter(None, notes):
            logger.warning(note)
        lines = *filter(None, notes), ending or f"took {time.perf_counter() - began:.2f} s"
        Path(log).write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")


def compile_for(jobs: list[Job]) -> None:
    """Lets a few workers compile, or load, each engine that these jobs will use, and check it."""
    needed, seconds = {}, 0.0
    for job in jobs:
        if (cost := job.cost).engine and isinstance(job.run, Parameters):
            key = cost.engine, tuple(rule.name for rule in job.run.variants)
            needed[key] = attrs.asdict(job.run), *cost.engine
            seconds += cost.seconds
    if seconds < _WORTH_COMPILING:
        return
    engines = [needed[key] for key in sorted(needed)]
    count = min(cores(), len(engines), 4)

    def warm_up(part: int) -> None:
        own = engines[len(engines) * part // count : len(engines) * (part + 1) // count]
        with (_OWN if part else _SHARED).worker() as worker:
            worker.call(f"{_JOBS}.warm_up:warm_up", engines=own)

    try:
        with ThreadPoolExecutor(count) as threads:
            list(threads.map(warm_up, range(count)))
    except JobError as error:
        raise InputError(f"a trial of the engines failed: {error}") from None


def make_task(inputs: dict[str, list[str]], outputs: list[str], log: str) -> None:
    with _FOR_TASKS.worker() as worker, _logged(log) as notes:
        notes.append(worker.call(f"{_TASKS}:make", inputs=inputs, outputs=outputs))


def make_run(job: Job, threads: int, output: str, log: str) -> None:
    shares = job.cost.is_small and job.kind.shared_function
    request = job.request | ({"function": shares} if shares else {})
    about = {"threads": threads, "source": job.source, "output": output}
    with _RUNNING, (_SHARED if shares else _OWN).worker() as worker, _logged(log):
        worker.call(f"{_JOBS}.computing:perform", request=request, **about)
