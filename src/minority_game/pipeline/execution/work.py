"""Hands the rules' work to worker processes, and keeps each job's log."""

import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from snakemake.exceptions import WorkflowError
from snakemake.logging import logger

from minority_game.errors import InputError
from minority_game.machine.limits import cores
from minority_game.pipeline.execution.pool import JobError, Pool, Shared
from minority_game.pipeline.files.fingerprint import run_source
from minority_game.pipeline.jobs import marks
from minority_game.pipeline.jobs.kinds import DMFT, SIMULATE, Job

_STEPS, _RUNS = f"{__package__}.steps", f"{marks.__package__}.computing"
_SHARED, _OWN, _REPORTS = Shared(), Pool(), Pool(limit=2)
# More runs at once than this, whatever --cores says, would only take more memory.
_RUNNING = threading.Semaphore(cores() + 1)
# Under this many seconds in all, runs are left to NumPy.
_WORTH_COMPILING = 1.0
_NO_MATRICES = {SIMULATE.name: {}, DMFT.name: {"matrices": False}}
_marks: dict[str, str] = {}
_marking = threading.Lock()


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


def _probe(job: Job) -> str:
    try:
        with _OWN.worker() as worker:
            return worker.call(f"{_RUNS}:probe", **marks.probes_of(job))
    except (JobError, InputError) as error:
        if marks.is_shipped(job):  # broken code must not cost anyone their stored runs
            raise InputError(f"a trial run of the kind {job.kind.name} failed: {error}") from None
        return marks.source_of(job)  # a user's own kind need not work at the size of a probe


def mark_of(job: Job) -> str:
    with _marking:
        if (family := marks.family_of(job)) not in _marks:
            _marks[family] = marks.todays_mark(job, _probe)
        return _marks[family]


def compile_for(jobs: list[Job]) -> None:
    """Lets a few workers compile, or load, each engine that these jobs will use."""
    needed, seconds = {}, 0.0
    for job in jobs:
        if (cost := job.cost).engine:
            kind = DMFT if cost.engine[0] == "solver" else SIMULATE
            small = kind.job(**kind.probes(Job(kind, job.run, {}))[0], **_NO_MATRICES[kind.name])
            needed[cost.engine, small.path] = small.request, *cost.engine
            seconds += cost.seconds
    if seconds < _WORTH_COMPILING:
        return
    requests = [needed[key] for key in sorted(needed)]
    count = min(cores(), len(requests), 4)

    def warm_up(part: int) -> None:
        own = requests[len(requests) * part // count : len(requests) * (part + 1) // count]
        with (_OWN if part else _SHARED).worker() as worker:
            worker.call(f"{_RUNS}:warm_up", requests=own)

    try:
        with ThreadPoolExecutor(count) as threads:
            list(threads.map(warm_up, range(count)))
    except JobError as error:
        raise InputError(f"the engines did not compile: {error}") from None


def make_step(inputs: dict[str, list[str]], outputs: list[str], log: str) -> None:
    with _REPORTS.worker() as worker, _logged(log) as notes:
        notes.append(worker.call(f"{_STEPS}:make", inputs=inputs, outputs=outputs))


def make_run(job: Job, threads: int, output: str, log: str) -> None:
    shares = job.cost.is_small and job.kind.shared_function
    request = job.request | ({"function": shares} if shares else {})
    about = {"source": run_source(request["function"]), "mark": mark_of(job), "output": output}
    with _RUNNING, (_SHARED if shares else _OWN).worker() as worker, _logged(log):
        worker.call(f"{_RUNS}:perform", request=request, threads=threads, **about)
