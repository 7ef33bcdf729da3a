"""A process that does jobs for Snakemake: one line of JSON in, and one out, per job."""

import gc
import json
import os
import signal
import sys
import threading
import traceback
from typing import Any

from minority_game.errors import InputError
from minority_game.machine import progress
from minority_game.pipeline.files.fingerprint import load


def _answer(function: str, arguments: dict[str, Any]) -> dict[str, str]:
    try:
        return {"notes": load(function)(**arguments)}
    except InputError as error:
        return {"error": str(error)}
    except MemoryError as error:
        return {"error": f"out of memory. {error}"}
    except OSError as error:
        return {"error": f"{error.filename}: {error.strerror}" if error.filename else str(error)}
    except BaseException:  # Snakemake waits for an answer, whatever happened
        return {"error": traceback.format_exc()}


def main() -> None:
    # Outputs are written atomically, so there is nothing to tidy before dying.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    gc.set_threshold(100_000)  # imports make many objects and no garbage
    replies, turn = os.fdopen(os.dup(1), "w"), threading.Lock()
    os.dup2(2, 1)  # a stray print must not pass for a reply

    def send(**message: Any) -> None:
        with turn:
            print(json.dumps(message), file=replies, flush=True)

    def serve(ticket: int, function: str, arguments: dict[str, Any]) -> None:
        progress.overseer.set(lambda: None)  # the workflow has the only bar
        send(ticket=ticket, **_answer(function, arguments))

    progress.notify = lambda text: send(notice=text)
    for line in sys.stdin:
        threading.Thread(target=serve, kwargs=json.loads(line)).start()
    os._exit(0)  # Snakemake has ended, however it did


if __name__ == "__main__":
    main()
