"""This module starts the worker processes that do the jobs, and sends requests to them.

A worker outlives its job, so Python starts only a few times. Snakemake's threads only wait for the
workers. A job can therefore be killed, it takes none of Snakemake's memory, and Matplotlib never
runs in two threads. `worker.py` is the program that each worker runs.
"""

import functools
import itertools
import json
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from snakemake.logging import logger

# Workers do not inherit environment variables that start like this. A user sets them for other
# work, and here they would change a result or stop a job.
_BLOCKED_PREFIXES = (
    "MPL",
    "MATPLOTLIBRC",
    "NUMBA_",
    "PANDAS_",
    "TYPST_",
    "SOURCE_DATE_EPOCH",
    "PYTHONWARNINGS",
    "PYTHONOPTIMIZE",
    "PYTHONINSPECT",
    "PYTHONDEVMODE",
)
_ALLOWED_VARIABLES = ("NUMBA_CACHE_DIR", "NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES")


class JobError(Exception):
    """Reports that a job failed. The message names the cause."""


@functools.cache
def warn_once(text: str) -> None:
    """Logs a warning, unless this process has already logged the same text."""
    logger.warning(text)


def _worker_environment() -> dict[str, str]:
    """Returns a worker's environment variables, and creates an empty Matplotlib config for it."""
    matplotlib_folder = Path(".snakemake/matplotlib").resolve()
    matplotlib_folder.mkdir(parents=True, exist_ok=True)
    (matplotlib_folder / "matplotlibrc").touch()
    inherited = {
        name: value
        for name, value in os.environ.items()
        if name in _ALLOWED_VARIABLES or not name.startswith(_BLOCKED_PREFIXES)
    }
    return {
        **inherited,
        **{f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL")},
        "MPLBACKEND": "agg",
        "MPLCONFIGDIR": str(matplotlib_folder),
        "MPL_IGNORE_SYSTEM_FONTS": "1",
    }


class Worker:
    """Controls one worker process, which runs its calls side by side, each in a thread."""

    def __init__(self) -> None:
        # The flag -P keeps a user's file in the working folder, say numpy.py, from being imported.
        command = [sys.executable, "-P", "-m", "minority_game.pipeline.execution.worker"]
        self._process: Any = subprocess.Popen(
            command,
            env=_worker_environment(),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        self._request_ids = itertools.count()
        self._request_lock = threading.Lock()
        self._pending_replies: dict[int, Future[dict[str, Any]]] = {}
        self._exit_message: str | None = None
        threading.Thread(target=self._read_replies, daemon=True).start()

    @property
    def is_alive(self) -> bool:
        return self._exit_message is None

    def close(self) -> None:
        """Lets the process end, which it does once its input is closed."""
        self._process.stdin.close()

    def _read_replies(self) -> None:
        """Passes each reply to its caller, and fails all open calls when the process ends.

        The worker prints one JSON object a line. One with a "notice" is a warning for the user.
        """
        for line in self._process.stdout:
            with suppress(ValueError):  # A worker that dies may leave half a line.
                reply = json.loads(line)
                if "notice" in reply:
                    warn_once(reply["notice"])
                else:
                    self._pending_replies.pop(reply["request_id"]).set_result(reply)
        status = self._process.wait()
        hint = ", perhaps for want of memory" if status == -signal.SIGKILL else ""
        ending = "was interrupted" if status == -signal.SIGINT else f"ended with status {status}"
        with self._request_lock:
            self._exit_message = f"the job's process {ending}{hint}"
        for pending_reply in self._pending_replies.values():
            pending_reply.set_result({"error": self._exit_message})

    def call(self, function: str, **arguments: Any) -> list[str]:
        """Calls the function `module:name` in the worker, and returns its notes for the user.

        These are its warnings, and the text that it returns unless that is "". The arguments must
        be fit for JSON. Raises JobError if the function fails or the worker dies.
        """
        pending_reply: Future[dict[str, Any]] = Future()
        # A broken pipe means that the worker has died, which `_read_replies` reports.
        with self._request_lock, suppress(BrokenPipeError):
            if self._exit_message:
                raise JobError(self._exit_message)
            request_id = next(self._request_ids)
            self._pending_replies[request_id] = pending_reply
            request = {"request_id": request_id, "function": function, "arguments": arguments}
            print(json.dumps(request), file=self._process.stdin, flush=True)
        reply = pending_reply.result()
        if "error" in reply:
            raise JobError(reply["error"])
        return [note for note in (*reply["warnings"], reply["notes"]) if note]


class WorkerPool:
    """Holds up to `max_workers` workers, each of which does one job at a time."""

    def __init__(self, max_workers: int = sys.maxsize) -> None:
        self._idle_workers: list[tuple[object, Worker]] = []  # Each has its purpose beside it.
        self._idle_lock = threading.Lock()
        self._free_slots = threading.Semaphore(max_workers)

    def _take_idle_worker(self, purpose: object) -> Worker | None:
        """Returns an idle worker for this purpose. If there is none, it ends one for another."""
        with self._idle_lock:
            for index, (its_purpose, worker) in enumerate(self._idle_workers):
                if its_purpose == purpose:
                    del self._idle_workers[index]
                    return worker
            if self._idle_workers:
                _, worker = self._idle_workers.pop()
                worker.close()
        return None

    @contextmanager
    def borrow_worker(self, purpose: object = None) -> Iterator[Worker]:
        """Yields an idle or new worker for the caller alone. Waits if the pool is at its limit.

        A worker only ever serves one `purpose`, such as one experiment of the user's.
        """
        with self._free_slots:
            worker = self._take_idle_worker(purpose) or Worker()
            try:
                yield worker
            finally:
                if worker.is_alive:
                    with self._idle_lock:
                        self._idle_workers.insert(0, (purpose, worker))


class SharedWorker:
    """Holds one worker that all callers use at once, so that their jobs can share its caches."""

    def __init__(self) -> None:
        self._worker: Worker | None = None
        self._start_lock = threading.Lock()

    @contextmanager
    def borrow_worker(self) -> Iterator[Worker]:
        """Yields the shared worker, after starting it if none is alive."""
        with self._start_lock:
            if self._worker is None or not self._worker.is_alive:
                self._worker = Worker()
            worker = self._worker
        yield worker
