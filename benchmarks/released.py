"""Compares today's code with the last release, which runs in its own environment.

The paper's game is the standard batch game, which two compiled engines play. The target `paper` is
the part of the Snakemake workflow that reproduces the paper's figures.
"""

import functools
import os
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from unittest import mock

from harness import ROOT, python, report, timed_call

from workflow import from_empty_folder

COMMIT = "c6d2506"
_SCRATCH = tempfile.TemporaryDirectory()
_MILLION = "simulate(agents=10**6, alpha=1e-4, steps=1000, q0={})"
_CALLS = {
    **{f"N = 1e6, p = 100, q0 = {q0}": _MILLION.format(q0) for q0 in (0, 0.1, 1)},
    "N = 4000, alpha = 1": "simulate(agents=4000, alpha=1, steps=1000)",
}
# A small alpha selects one engine, and a large alpha the other.
_BOTH_ENGINES = """import minority_game as mg
mg.simulate(agents=50000, alpha=0.001), mg.simulate(agents=4000, alpha=1)"""


@functools.cache
def _release_folder() -> Path:
    """Unpacks the last release into a scratch folder, builds its .venv, and returns the folder."""
    folder = Path(_SCRATCH.name)
    archive = subprocess.run(["git", "archive", COMMIT], cwd=ROOT, capture_output=True, check=True)
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    subprocess.run([folder / "run", "true"], check=True)  # The script `run` builds the .venv.
    return folder


def _cold_start_seconds(interpreter: Path) -> float:
    """Returns the time of a process that must compile both engines of the paper's game."""
    with (
        tempfile.TemporaryDirectory() as cache,
        mock.patch.dict(os.environ, NUMBA_CACHE_DIR=cache),
    ):
        return python("-c", _BOTH_ENGINES, using=interpreter).seconds


def _rows() -> Iterator[list[object]]:
    """Yields a name, the seconds in the last release and today, and their ratio, for each call.

    `timed_call` times one of `_CALLS` in a new process, after loading the engines. The last row is
    the cold start. Each time is the better of two.
    """
    interpreters = [root / ".venv/bin/python" for root in (_release_folder(), ROOT)]
    timers = {name: functools.partial(timed_call, call) for name, call in _CALLS.items()}
    for name, timer in (timers | {"a cold start of both engines": _cold_start_seconds}).items():
        rounds = [[timer(interpreter) for interpreter in interpreters] for _ in range(2)]
        then, now = map(min, zip(*rounds, strict=True))
        yield [name, then, now, then / now]


def engines() -> None:
    """Prints the times of the paper's game in the last release and today."""
    report("Beside the release: best of 2 (s)", ["work", COMMIT, "today", "ratio"], _rows())


def paper() -> None:
    """Prints the time of the target `paper` in the last release and today.

    `from_empty_folder` runs the workflow of the checkout `root` with no earlier results to reuse.
    """
    for _ in range(2):  # Only the second time counts, when the kernels have been compiled.
        then, now = (
            from_empty_folder("paper", root=root).seconds for root in (_release_folder(), ROOT)
        )
    report("The target paper (s)", [COMMIT, "today", "ratio"], [[then, now, then / now]])
