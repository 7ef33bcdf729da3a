"""Plays a thread's runs in a child process, for those backends of joblib that work in threads.

A run is one call of a function of the user's, with the global random generators seeded for it. A
lock would keep two runs apart, but not the process's other threads: Dask's own draw from `random`.
Run as a program, this module is that child. It reads pickled requests until its input is closed.
"""

import os
import pickle
import subprocess
import sys
import threading
import traceback
import weakref
from typing import Any

import cloudpickle

from minority_game.experiments.points import Point
from minority_game.experiments.rows import RunRows
from minority_game.experiments.shipping import Shipment, Warnings, play_shipped_run
from minority_game.machine.streams import take_over_standard_streams

_this_thread = threading.local()


class _Child:
    """Holds a child process, which ends when this object or the parent process does."""

    def __init__(self) -> None:
        command = [sys.executable, "-P", "-m", __name__]
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
        self.process: Any = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment
        )
        weakref.finalize(self, self._stop, self.process)

    @staticmethod
    def _stop(process: Any) -> None:
        """Kills the process, and waits for it."""
        with process:
            process.kill()


def play_in_child(shipment: Shipment, point: Point) -> tuple[RunRows, Warnings]:
    """Plays one run in this thread's own child process, and returns its rows and its warnings.

    `shipment` holds the user's function, and `point` its parameters. Its error is raised here.
    """
    # A child that does not answer is not put back, so the next run starts a new one.
    child = vars(_this_thread).pop("child", None) or _Child()
    pickle.dump((shipment, point), child.process.stdin)
    child.process.stdin.flush()
    try:
        outcome = pickle.load(child.process.stdout)
    except EOFError:
        raise RuntimeError(f"a run ended its process with status {child.process.wait()}") from None
    _this_thread.child = child
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def main() -> None:
    """Plays the run of each request, and answers with its outcome or its error."""
    requests, replies = take_over_standard_streams()
    while requests.peek():
        outcome: Any
        try:
            outcome = play_shipped_run(*pickle.load(requests))
        except Exception as error:
            error.add_note(traceback.format_exc())  # A pickled error loses its traceback.
            outcome = error
        cloudpickle.dump(outcome, replies)
        replies.flush()


if __name__ == "__main__":
    main()
