"""This module is the program of a worker process, which does jobs for Snakemake.

Each request is one line of JSON on standard input, and its reply is one line on standard output.
A line with the key "notice" is no reply, but a message for the user. `pool.py` is the other side.
"""

import gc
import json
import os
import signal
import threading
import traceback
import warnings
from contextvars import ContextVar
from typing import Any

from minority_game.errors import InputError, SlowWarning
from minority_game.machine import progress
from minority_game.machine.streams import take_over_standard_streams
from minority_game.pipeline.files.fingerprint import import_by_name

# Each request is served in a thread of its own, and collects its warnings here.
_request_warnings: ContextVar[list[str]] = ContextVar("request_warnings")


def _call_and_catch(function: str, arguments: dict[str, Any]) -> dict[str, str]:
    """Calls the function `module:name`, and returns {"notes": its result} or {"error": a text}.

    The function gets `arguments` as keywords, and returns a text for the user, which may be empty.
    """
    try:
        return {"notes": import_by_name(function)(**arguments)}
    except InputError as error:
        return {"error": str(error)}
    except MemoryError as error:
        return {"error": f"out of memory. {error}"}
    except OSError as error:
        return {"error": f"{error.filename}: {error.strerror}" if error.filename else str(error)}
    except BaseException:  # Snakemake waits for a reply, whatever has happened.
        return {"error": traceback.format_exc()}


def main() -> None:
    """Serves each request in a new thread, until standard input is closed."""
    # Ctrl-C may kill the worker at once: outputs are written atomically, so none needs tidying.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    gc.set_threshold(100_000)  # Imports make many objects and no garbage.
    requests, replies = take_over_standard_streams()
    reply_lock = threading.Lock()

    def send(**message: Any) -> None:
        with reply_lock:
            replies.write(f"{json.dumps(message)}\n".encode())
            replies.flush()

    def serve_request(request_id: int, function: str, arguments: dict[str, Any]) -> None:
        """Calls the function `module:name`, and sends the outcome under the request's id."""
        job_warnings: list[str] = []
        _request_warnings.set(job_warnings)
        with progress.hiding_bars():  # The workflow shows one bar for all jobs.
            outcome = _call_and_catch(function, arguments)
        send(request_id=request_id, warnings=job_warnings, **outcome)

    def show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
        """Sends a warning to the terminal at once, and keeps it for the log of the current job."""
        text, job_warnings = f"Warning: {message}", _request_warnings.get([])
        if text not in job_warnings:
            job_warnings.append(text)
            send(notice=text)

    progress.notify = lambda text: send(notice=text)
    warnings.showwarning = show_warning
    # A worker does many jobs, and the log of each slow one should say why it was slow.
    warnings.simplefilter("always", SlowWarning)
    for line in requests:
        threading.Thread(target=serve_request, kwargs=json.loads(line)).start()
    # Standard input closes when Snakemake ends, even by a kill. Running jobs are not waited for.
    os._exit(0)


if __name__ == "__main__":
    main()
