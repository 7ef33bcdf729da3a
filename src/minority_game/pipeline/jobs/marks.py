"""Tells whether today's code still gives the numbers of a stored run, without replaying it.

A job's probes are a few tiny runs of its kind and game. The digest of their results is its mark,
which each run file keeps. Probes are played only for a source or a library version that is new.

    bash run python -m minority_game.pipeline.jobs.marks      renews marks.json after an edit
"""

import functools
import hashlib
import json
import re
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import Any

from minority_game.machine import cache
from minority_game.machine.atomic import write_atomically
from minority_game.pipeline.files.fingerprint import run_source
from minority_game.pipeline.jobs.kinds import Job

KNOWN = Path(__file__).with_name("marks.json")
# The marks of the releases that stored none, found by playing the probes with their code.
_RELEASED = Path(__file__).with_name("released_marks.json")
_LIBRARIES = ("numpy", "scipy", "numba", "llvmlite")


@functools.cache
def _table(path: Path) -> dict[str, Any]:
    return dict(json.loads(path.read_bytes()))


@functools.cache
def _libraries() -> list[str]:
    return [f"{name}=={version(name)}" for name in _LIBRARIES]


def family_of(job: Job) -> str:
    """Jobs with the same probes share a mark."""
    probes = json.dumps(job.kind.probes(job), sort_keys=True)
    return f"{job.kind.name}-{hashlib.sha256(probes.encode()).hexdigest()[:10]}"


def source_of(job: Job) -> str:
    return run_source(job.kind.function, job.kind.shared_function)


def probes_of(job: Job) -> dict[str, Any]:
    """The arguments of `computing.probe`."""
    kind = job.kind
    requests = [kind.job(**settings).request for settings in kind.probes(job)]
    shared = {"shared_function": kind.shared_function, "thresholds": kind.thresholds}
    return {"requests": requests, **shared}


def is_shipped(job: Job) -> bool:
    return family_of(job) in _table(KNOWN)["families"]


def todays_mark(job: Job, play: Callable[[Job], str]) -> str:
    """The shipped mark or a cached one if there is any. Otherwise `play` plays the probes."""
    known, family, source = _table(KNOWN), family_of(job), source_of(job)
    shipped = known["families"].get(family, {})
    if shipped.get("source") == source and set(_libraries()) <= set(known["libraries"]):
        return str(shipped["mark"])
    key = hashlib.sha256(f"{source} {job.kind.thresholds} {_libraries()}".encode()).hexdigest()
    if (kept := cache.fetch(entry := f"marks/{family}-{key[:16]}")) is None:
        cache.keep(entry, kept := play(job).encode())
    return kept.decode()


def stored_mark(job: Job, record: dict[str, Any]) -> str | None:
    released = _table(_RELEASED).get(record.get("package_version", ""), {})
    return record.get("mark") or released.get(family_of(job))


def shipped_jobs(home: Path) -> dict[str, Job]:
    """One job of each family that the shipped configs ask for."""
    from minority_game.pipeline.jobs.planning import all_studies

    configs = sorted(home.glob("config/*.yaml"))
    jobs = (job for path in configs for job in all_studies(home, path).all_jobs())
    return dict(sorted({family_of(job): job for job in jobs}.items()))


def main() -> None:
    from minority_game.pipeline.files.template import workflow_home
    from minority_game.pipeline.jobs.computing import probe

    home = workflow_home()
    pins = re.findall(
        rf"(?m)^(?:{'|'.join(_LIBRARIES)})==\S+", (home / "requirements.lock").read_text()
    )
    families = {
        family: {
            "source": source_of(job),
            "mark": todays_mark(job, lambda x: probe(**probes_of(x))),
        }
        for family, job in shipped_jobs(home).items()
    }
    text = json.dumps({"libraries": pins, "families": families}, indent=1)
    write_atomically(KNOWN, f"{text}\n".encode())


if __name__ == "__main__":
    main()
