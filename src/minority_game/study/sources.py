"""Fingerprints of the source that decides each stage, so that an edit reruns that stage only."""

import functools
import hashlib
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
_JOB = ("values.py", "parameters.py", "jit.py", "study/tasks.py", "study/runfiles.py")
_GAME = (*_JOB, "games/**/*.py", "observables.py", "simulation.py")
_SOLVER = (*_JOB, "theory/population.py", "theory/replica.py", "theory/solver.py")
_FORMULAS = ("theory/ergodic.py", "theory/onset.py", "theory/small_alpha.py")
_TABLE = (*_FORMULAS, "tables/*.py", "study/plan.py", "version.py")
SOURCES = {
    "simulate": _GAME,
    "limit": _GAME,
    "transient": (*_GAME, "recording.py"),
    "lags": (*_GAME, "recording.py"),
    "switch": (*_GAME, "study/switch.py"),
    "dmft": _SOLVER,
    "dmft_switch": (*_SOLVER, "study/switch.py", "observables.py"),
    # New kernels rerun the jobs that use them, so these must be part of the lists above.
    "batch": ("jit.py", "games/fast/*.py"),
    "rounds": ("jit.py", "games/fast/*.py"),
    "solver": ("jit.py", "theory/population.py"),
    "table": _TABLE,
    "claims": (*_TABLE, "claims/*.py"),
    "figure": ("plots/*.py",),
}


@functools.cache
def fingerprint(stage: str) -> str:
    """`stage` is a kind of job, a family of kernels, "table", "claims" or "figure"."""
    digest = hashlib.sha256()
    for pattern in SOURCES[stage]:
        for path in sorted(_PACKAGE.glob(pattern)):
            digest.update(path.read_bytes())
    return digest.hexdigest()[:16]
