"""The run file: one job's settings and result, as JSON."""

import functools
import hashlib
import json
import platform
from collections.abc import Iterable, Mapping
from importlib import metadata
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
    return path.match("results/runs/*/*.json")


def _checksum(result: object) -> str:
    return hashlib.sha256(json.dumps(result, sort_keys=True).encode()).hexdigest()


@functools.cache
def _environment() -> dict[str, str]:
    libraries = {name: metadata.version(name) for name in ("numpy", "scipy", "numba", "llvmlite")}
    return {"python": platform.python_version(), **libraries}


def _write(path: Path, record: dict[str, Any]) -> None:
    write_atomically(path, json.dumps(record, allow_nan=False).encode() + b"\n")


def write_run(path: Path, settings: dict[str, Any], result: dict[str, Any], source: str) -> None:
    """`source` is the fingerprint of the code that made it."""
    head = {"format": FORMAT, "format_version": FORMAT_VERSION, "package_version": __version__}
    made = {"source": source, "environment": _environment(), "kind": path.parent.name}
    content = {"settings": settings, "result": result, "checksum": _checksum(result)}
    _write(path, head | made | content)


def origin_of(record: dict[str, Any]) -> str:
    """The source that it counts for, or else its release."""
    return str(record.get("source") or record.get("package_version"))


def vouch(path: Path, source: str) -> dict[str, Any]:
    """Signs a run over to this source. `vouched` lists those that it counted for before."""
    record = json.loads(path.read_bytes())
    record |= {"source": source, "vouched": [*record.get("vouched", []), origin_of(record)]}
    _write(path, record)
    return dict(record)


def _drop_unused_rules(record: dict[str, Any], name: str) -> None:
    """A variant that was not in force is among a run's settings, and its file may be gone."""
    settings, result = record["settings"], record["result"]
    for key in [key for key in settings if key not in PLAIN_GAME and f"{key}-" not in name]:
        for row in (settings, result, *(result["runs"] if "seeds" in settings else ())):
            row.pop(key, None)


def _fault(record: Any, path: Path) -> str | None:
    if not isinstance(record, dict) or record.get("format") != FORMAT:
        return "is not a run file of minority-game"
    if (version := record.get("format_version")) != FORMAT_VERSION:
        return f"has format version {version}, and this release reads {FORMAT_VERSION}"
    if record.get("checksum") != _checksum(record.get("result")):
        return "was changed after it was written"
    if is_whole := all(isinstance(record.get(key), dict) for key in ("settings", "result")):
        _drop_unused_rules(record, path.stem)
    name = name_of(record["settings"]) if is_whole else None
    if (record.get("kind"), name) != (path.parent.name, path.stem):
        return "holds another run than its name says"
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
