"""Gives the tests the code of earlier releases, and the files that they stored."""

import io
import subprocess
import tarfile

import pytest
from support import ROOT

from minority_game.pipeline.jobs.kinds import DMFT, SIMULATE

FORMATS = ROOT / "tests" / "formats"
# These settings switch on each variant of release 1.3.0, alone and with others.
SOLVER_GAMES = [
    {"impact": 0.2},
    {"noise": 0.5},
    {"similarity": 0.75},
    {"majority": 0.25},
    {"forgetting": 0.1},
    {"temperature": 1.0},
    {"impact": 0.2, "noise": 0.5, "similarity": 0.75},
    {"model": "grand_canonical", "producers": 2.0, "threshold": 0.1},
]
OTHER_GAMES = [
    {"model": "spherical", "radius": 2.0},
    {"strategies": 3},
    {"payoff": "sign"},
    {"game": "online"},
    {"game": "online", "information": "history", "payoff": "sign", "strategies": 3},
    {"game": "online", "temperature": 1.0},
]


def jobs_with_variants():
    size = {"alpha": 0.25, "steps": 8}
    return [
        *(SIMULATE.job(agents=64, **size, **game) for game in SOLVER_GAMES + OTHER_GAMES),
        *(DMFT.job(samples=2000, matrices=False, **size, **game) for game in SOLVER_GAMES),
    ]


def unpack_folder(release, destination, name="folder"):
    with tarfile.open(FORMATS / release / f"{name}.tar.gz") as archive:
        archive.extractall(destination, filter="data")


def check_out(commit, folder, *parts):
    command = ["git", "archive", commit, *parts]
    if (done := subprocess.run(command, cwd=ROOT, capture_output=True)).returncode:
        pytest.skip("this copy has no git history")
    with tarfile.open(fileobj=io.BytesIO(done.stdout)) as archive:
        archive.extractall(folder, filter="data")


def assert_contains(today, released, exact=False):
    """Today's value may have more keys. Unless `exact`, its floats may differ by rounding."""
    if isinstance(released, dict):
        for key, value in released.items():
            assert_contains(today[key], value, exact)
    elif isinstance(released, list):
        for pair in zip(today, released, strict=True):
            assert_contains(*pair, exact)
    elif isinstance(released, float) and not exact:
        assert today == pytest.approx(released, rel=1e-12, abs=1e-14)
    else:
        assert today == released
