"""The run file: one job's settings and result, as JSON."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import attrs

from minority_game.errors import InputError
from minority_game.machine.atomic import write_atomically
from minority_game.parameters import PLAIN_GAME, SolverParameters
from minority_game.version import __version__

FORMAT = "minority-game run"
FORMAT_VERSION = 1

Rows = list[dict[str, Any]]
_SOLVED_GAME = {k: v for k, v in PLAIN_GAME.items() if k in attrs.fields_dict(SolverParameters)}


def name_of(settings: Mapping[str, Any]) -> str:
    """Floats are written in full, so two jobs share a name only if they are the same."""
    own = ((key, value) for key, value in settings.items() if PLAIN_GAME.get(key) != value)
    return "_".join(f"{key}-{value}" for key, value in own)


def is_run_file(path: Path) -> bool:
    return path.suffix == ".json"


def _checksum(result: object) -> str:
    return hashlib.sha256(json.dumps(result, sort_keys=True).encode()).hexdigest()


def write_run(path: Path, settings: dict[str, Any], result: dict[str, Any], mark: str) -> None:
    """`mark` stands for the behaviour of the code that made it (`jobs/marks.py`)."""
    record = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "package_version": __version__,
        "mark": mark,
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


def read_records(paths: Iterable[Path], proper: Mapping[Path, Path] = {}) -> list[dict[str, Any]]:
    """Names every unusable file at once. `proper` has the usual spelling of a file's name."""
    records, faults = [], []
    for path in paths:
        try:
            records.append(json.loads(path.read_bytes()))
        except ValueError:
            fault: str | None = "is truncated, or not JSON"
        else:
            fault = _fault(records[-1], proper.get(path, path))
        if fault:
            faults.append(f"{path} {fault}")
    if faults:
        raise InputError("\n".join([*faults, "Delete what is named here and run again."]))
    return records


def rows_of(settings: dict[str, Any], result: dict[str, Any]) -> Rows:
    """Settings and result in one dictionary, or one for each seed of an ensemble.

    A rule that an older file does not mention was that of the paper's game.
    """
    rules = PLAIN_GAME if "agents" in settings else _SOLVED_GAME if "samples" in settings else {}
    shared = {name: value for name, value in settings.items() if name != "seeds"}
    shared |= {name: usual for name, usual in rules.items() if name not in shared}
    return [{**shared, **one} for one in (result["runs"] if "seeds" in settings else [result])]


def read_runs(paths: Iterable[Path]) -> Rows:
    return [row for one in read_records(paths) for row in rows_of(one["settings"], one["result"])]
