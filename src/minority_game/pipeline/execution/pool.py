"""The processes that do the jobs' work. They outlive a job, so Python starts only a few times.

Snakemake's own threads only wait for them. A job can so be killed, and takes none of Snakemake's
memory, and Matplotlib never runs in two threads.
"""

import functools
import itertools
import json
import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from snakemake.logging import logger

# Settings of the user's own Python work, which would change a result or stop a job.
_FOREIGN = ("MPL", "MATPLOTLIBRC", "NUMBA_", "PANDAS_", "TYPST_", "SOURCE_DATE_EPOCH")
_FOREIGN_PYTHON = ("PYTHONWARNINGS", "PYTHONOPTIMIZE", "PYTHONINSPECT", "PYTHONDEVMODE")
_STILL_OURS = ("NUMBA_CACHE_DIR", "NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES")


class JobError(Exception):
    """A job failed. The message names the cause."""


@functools.cache
def _tell_once(text: str) -> None:
    logger.warning(text)


def environment() -> dict[str, str]:
    own = Path(".snakemake/matplotlib").resolve()
    own.mkdir(parents=True, exist_ok=True)
    (own / "matplotlibrc").touch()
    kept = {
        name: value
        for name, value in os.environ.items()
        if name in _STILL_OURS or not name.startswith((*_FOREIGN, *_FOREIGN_PYTHON))
    }
    return {
        **kept,
        **{f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL")},
        "MPLBACKEND": "agg",
        "MPLCONFIGDIR": str(own),
        "MPL_IGNORE_SYSTEM_FONTS": "1",
    }


class Worker:
    """Does the jobs that it is given at once, each in a thread."""

    def __init__(self) -> None:
        # -P: a user's own numpy.py, say, in the working folder is not ours to import.
        command = [sys.executable, "-P", "-m", "minority_game.pipeline.execution.worker"]
        pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        self._process: Any = subprocess.Popen(command, env=environment(), **pipes)
        self._tickets, self._turn = itertools.count(), threading.Lock()
        self._waiting: dict[int, Future[dict[str, str]]] = {}
        self._death: dict[str, str] | None = None
        threading.Thread(target=self._listen, daemon=True).start()

    @property
    def is_alive(self) -> bool:
        return self._death is None

    def _listen(self) -> None:
        for line in self._process.stdout:
            with suppress(ValueError):  # a line cut short by the worker's death
                reply = json.loads(line)
                if "notice" in reply:
                    _tell_once(reply["notice"])
                else:
                    self._waiting.pop(reply["ticket"]).set_result(reply)
        status = self._process.wait()
        hint = ", perhaps for want of memory" if status == -9 else ""
        with self._turn:
            self._death = {"error": f"the job's process ended with status {status}{hint}"}
        for future in self._waiting.values():
            future.set_result(self._death)

    def call(self, function: str, **arguments: Any) -> str:
        """Calls the function `module:name`, and returns its notes."""
        future: Future[dict[str, str]] = Future()
        with self._turn, suppress(BrokenPipeError):  # `_listen` reports that death
            if self._death:
                raise JobError(self._death["error"])
            self._waiting[ticket := next(self._tickets)] = future
            request = {"ticket": ticket, "function": function, "arguments": arguments}
            print(json.dumps(request), file=self._process.stdin, flush=True)
        if "error" in (reply := future.result()):
            raise JobError(reply["error"])
        return reply["notes"]


class Pool:
    """Workers that take one job at a time, up to `limit` of them."""

    def __init__(self, limit: int = sys.maxsize) -> None:
        self._idle: list[Worker] = []
        self._places = threading.Semaphore(limit)

    @contextmanager
    def worker(self) -> Iterator[Worker]:
        with self._places:
            try:
                worker = self._idle.pop()
            except IndexError:
                worker = Worker()
            try:
                yield worker
            finally:
                if worker.is_alive:
                    self._idle.append(worker)


class Shared:
    """One worker for all comers, so that their jobs can share markets."""

    def __init__(self) -> None:
        self._worker: Worker | None = None
        self._turn = threading.Lock()

    @contextmanager
    def worker(self) -> Iterator[Worker]:
        with self._turn:
            if self._worker is None or not self._worker.is_alive:
                self._worker = Worker()
            worker = self._worker
        yield worker
