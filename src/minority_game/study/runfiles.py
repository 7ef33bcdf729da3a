"""The run file: one job's settings and result, as JSON."""

import hashlib
import json
from typing import Any

from minority_game.errors import InputError
from minority_game.study.atomic import write_atomically
from minority_game.study.jobs import Job
from minority_game.version import __version__

FORMAT = "minority-game run"
FORMAT_VERSION = 1


def _checksum(result: object) -> str:
    return hashlib.sha256(json.dumps(result, sort_keys=True).encode()).hexdigest()


def write_run(job: Job, result: dict[str, Any]) -> None:
    record = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "package_version": __version__,
        "kind": job.kind,
        "settings": job.settings,
        "result": result,
        "checksum": _checksum(result),
    }
    write_atomically(job.path, json.dumps(record, allow_nan=False).encode() + b"\n")


def _fault(record: Any, job: Job) -> str | None:
    if not isinstance(record, dict) or record.get("format") != FORMAT:
        return "is not a run file of minority-game"
    if (version := record.get("format_version")) != FORMAT_VERSION:
        return f"has format version {version}, and this release reads {FORMAT_VERSION}"
    if (record.get("kind"), record.get("settings")) != job:
        return "holds another run than its name says"
    if record.get("checksum") != _checksum(record.get("result")):
        return "was changed after it was written"
    return None


def read_runs(jobs: list[Job]) -> list[dict[str, Any]]:
    """Each job's settings and result in one dictionary. Names every unusable file at once."""
    rows, faults = [], []
    for job in jobs:
        try:
            record = json.loads(job.path.read_bytes())
        except ValueError:
            fault: str | None = "is truncated, or not JSON"
        else:
            fault = _fault(record, job)
        if fault:
            faults.append(f"{job.path} {fault}")
        else:
            rows.append({**job.settings, **record["result"]})
    if faults:
        raise InputError("\n".join([*faults, "Delete what is named here and run again."]))
    return rows
