"""The run file: one job's settings and result, as JSON."""

import hashlib
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from minority_game.errors import InputError
from minority_game.machine.atomic import write_atomically
from minority_game.pipeline.jobs.kinds import name_of
from minority_game.version import __version__

FORMAT = "minority-game run"
FORMAT_VERSION = 1

Rows = list[dict[str, Any]]


def _checksum(result: object) -> str:
    return hashlib.sha256(json.dumps(result, sort_keys=True).encode()).hexdigest()


def write_run(path: Path, settings: dict[str, Any], result: dict[str, Any]) -> None:
    record = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "package_version": __version__,
        "kind": path.parent.name,
        "settings": settings,
        "result": result,
        "checksum": _checksum(result),
    }
    write_atomically(path, json.dumps(record, allow_nan=False).encode() + b"\n")


def _fault(record: Any, path: Path) -> str | None:
    if not isinstance(record, dict) or record.get("format") != FORMAT:
        return "is not a run file of minority-game"
    if (version := record.get("format_version")) != FORMAT_VERSION:
        return f"has format version {version}, and this release reads {FORMAT_VERSION}"
    settings = record.get("settings")
    name = name_of(settings) if isinstance(settings, dict) else None
    if (record.get("kind"), name) != (path.parent.name, path.stem):
        return "holds another run than its name says"
    if record.get("checksum") != _checksum(record.get("result")):
        return "was changed after it was written"
    return None


def rows_of(settings: dict[str, Any], result: dict[str, Any]) -> Rows:
    """Settings and result in one dictionary, or one for each seed of an ensemble."""
    if "agents" in settings:  # the earliest files are from before there was a choice of payoff
        settings = {**settings, "payoff": settings.get("payoff", "linear")}
    shared = {name: value for name, value in settings.items() if name != "seeds"}
    return [{**shared, **one} for one in (result["runs"] if "seeds" in settings else [result])]


def read_runs(paths: Iterable[Path]) -> Rows:
    """Names every unusable file at once."""
    rows, faults = [], []
    for path in paths:
        try:
            record = json.loads(path.read_bytes())
        except ValueError:
            fault: str | None = "is truncated, or not JSON"
        else:
            fault = _fault(record, path)
        if fault:
            faults.append(f"{path} {fault}")
        else:
            rows += rows_of(record["settings"], record["result"])
    if faults:
        raise InputError("\n".join([*faults, "Delete what is named here and run again."]))
    return rows
