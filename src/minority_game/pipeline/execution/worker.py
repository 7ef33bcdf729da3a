"""A process that serves `steps` for Snakemake: one line of JSON in, and one out, per job."""

import gc
import json
import os
import signal
import sys
import threading
import traceback
from typing import Any, TextIO

from minority_game.errors import InputError
from minority_game.pipeline.execution import steps


def _answer(step: str, arguments: dict[str, Any]) -> dict[str, str]:
    try:
        return {"notes": getattr(steps, step)(**arguments)}
    except InputError as error:
        return {"error": str(error)}
    except MemoryError as error:
        return {"error": f"out of memory. {error}"}
    except OSError as error:
        return {"error": f"{error.filename}: {error.strerror}" if error.filename else str(error)}
    except BaseException:  # Snakemake waits for an answer, whatever happened
        return {"error": traceback.format_exc()}


def _serve(request: dict[str, Any], replies: TextIO, turn: threading.Lock) -> None:
    reply = {"ticket": request["ticket"], **_answer(request["step"], request["arguments"])}
    with turn:
        print(json.dumps(reply), file=replies, flush=True)


def main() -> None:
    # Outputs are written atomically, so there is nothing to tidy before dying.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    gc.set_threshold(100_000)  # imports make many objects and no garbage
    replies, turn = os.fdopen(os.dup(1), "w"), threading.Lock()
    os.dup2(2, 1)  # a stray print must not pass for a reply
    for line in sys.stdin:
        threading.Thread(target=_serve, args=(json.loads(line), replies, turn)).start()
    os._exit(0)  # Snakemake has ended, however it did


if __name__ == "__main__":
    main()
