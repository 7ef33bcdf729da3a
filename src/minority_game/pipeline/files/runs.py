"""This module reads and writes run files, which hold one job's settings and result as JSON.

A run is one game or solution of the theory, stored as `results/runs/KIND/NAME.json`. KIND says what
was computed, such as "simulate". A "record" is the whole content of such a file (see `write_run`).
A "row" has settings and result in one dictionary. An ensemble repeats a game for several seeds. It
has the setting "seeds", and its result lists the result of each seed under the key "runs".

A variant is an optional setting, such as `noise`. `PLAIN_GAME` maps the name of each to its
default, which gives the game of Heimel and Coolen's paper.
"""

import functools
import hashlib
import json
import platform
import re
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
# This kind holds the runs of the user's own functions, whose settings and result have other keys.
EXPERIMENT_KIND = "experiment"
_MAX_READABLE_LENGTH = 120
_HASH_LENGTH = 16

Rows = list[dict[str, Any]]
_SOLVER_VARIANT_DEFAULTS = {
    name: default
    for name, default in PLAIN_GAME.items()
    if name in attrs.fields_dict(SolverParameters)
}


def run_file_stem(settings: Mapping[str, Any]) -> str:
    """Returns a run's file name without its suffix. Variants at their defaults are left out.

    The name has the form "agents-100_alpha-0.5". Floats are written in full, so two jobs share a
    name only if they are the same.
    """
    return "_".join(
        f"{key}-{value}" for key, value in settings.items() if PLAIN_GAME.get(key) != value
    )


def experiment_file_stem(settings: Mapping[str, Any]) -> str:
    """Returns the file name, without its suffix, of a run of one of the user's own functions.

    `settings` has the "experiment" as "FILE:FUNCTION", its data "files" and its "parameters". The
    name shows what it can of them, and ends in a hash of them all.
    """
    function = settings["experiment"].rpartition(":")[2]
    parts = function, *(f"{name}-{value}" for name, value in settings["parameters"].items())
    readable = re.sub(r"[^A-Za-z0-9_.+-]", "", "_".join(parts))[:_MAX_READABLE_LENGTH]
    return f"{readable}_{_checksum(settings)[:_HASH_LENGTH]}"


def is_run_file(path: Path) -> bool:
    return path.match("results/runs/*/*.json")


def _checksum(result: object) -> str:
    return hashlib.sha256(json.dumps(result, sort_keys=True).encode()).hexdigest()


@functools.cache
def _software_versions() -> dict[str, str]:
    """Returns the versions of Python and of the numerical libraries."""
    libraries = {name: metadata.version(name) for name in ("numpy", "scipy", "numba", "llvmlite")}
    return {"python": platform.python_version(), **libraries}


def _write_record(path: Path, record: dict[str, Any]) -> None:
    """Writes a record as JSON. Only the user's own functions may give NaN or an infinity."""
    text = json.dumps(record, allow_nan=record["kind"] == EXPERIMENT_KIND)
    write_atomically(path, f"{text}\n".encode())


def write_run(path: Path, settings: dict[str, Any], result: dict[str, Any], source: str) -> None:
    """Writes a run file. `source` is the digest (a hash) of the code that computed the result."""
    record = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "package_version": __version__,
        "source": source,
        "environment": _software_versions(),
        "kind": path.parent.name,
        "settings": settings,
        "result": result,
        "checksum": _checksum(result),
    }
    _write_record(path, record)


def mark_current(path: Path, source: str) -> dict[str, Any]:
    """Marks a run file as made by the code with the digest `source`, and returns its record.

    This serves Snakemake's --touch, by which the user says that an edit has changed no result.
    The record's key "vouched" lists the digests or releases that the run had before.
    """
    record = json.loads(path.read_bytes())
    replaced_source = record.get("source") or record.get("package_version")
    earlier_sources = [*record.get("vouched", []), replaced_source]
    record |= {"source": source, "vouched": earlier_sources}
    _write_record(path, record)
    return dict(record)


def _unused_variants(settings: dict[str, Any], file_stem: str) -> list[str]:
    """Returns the variants among a run's settings that it did not use and that no longer exist.

    A run stores even the variants that were at their defaults, and these may since have been
    removed from the package. Those are in neither PLAIN_GAME nor the file's name.
    """
    return [key for key in settings if key not in PLAIN_GAME and f"{key}-" not in file_stem]


def _drop_unused_variants(record: dict[str, Any], file_stem: str) -> None:
    """Deletes from a record, in place, the variants that it did not use and that are now gone."""
    settings, result = record["settings"], record["result"]
    for key in _unused_variants(settings, file_stem):
        results_by_seed = result["runs"] if "seeds" in settings else ()
        for values in (settings, result, *results_by_seed):
            values.pop(key, None)


def _matches_path(record: dict[str, Any], path: Path) -> bool:
    """Returns whether a record has a result, and the kind and the settings that the path names."""
    settings = record.get("settings")
    if not (isinstance(settings, dict) and isinstance(record.get("result"), dict)):
        return False
    if record.get("kind") == path.parent.name == EXPERIMENT_KIND:
        return path.stem.endswith(_checksum(settings)[:_HASH_LENGTH])
    unused_variants = _unused_variants(settings, path.stem)
    used_settings = {key: value for key, value in settings.items() if key not in unused_variants}
    return record.get("kind") == path.parent.name and run_file_stem(used_settings) == path.stem


def _find_defect(record: Any, path: Path) -> str | None:
    """Returns what is wrong with the parsed content of a run file, or None if it is usable."""
    if not isinstance(record, dict) or record.get("format") != FORMAT:
        return "is not a run file of minority-game"
    if (version := record.get("format_version")) != FORMAT_VERSION:
        return f"has format version {version}, and this release reads {FORMAT_VERSION}"
    if record.get("checksum") != _checksum(record.get("result")):
        return "was changed after it was written"
    if not _matches_path(record, path):
        return "holds another run than its name says"
    return None


def read_records(
    paths: Iterable[Path], canonical_paths: Mapping[Path, Path] = {}
) -> list[dict[str, Any]]:
    """Returns the checked record of each run file, without unused variants that no longer exist.

    Raises one InputError that names every unusable file. `canonical_paths` gives the usual spelling
    of a path that the user has spelt otherwise, as with `alpha-1` for `alpha-1.0`.
    """
    records, problems = [], []
    for path in paths:
        try:
            record = json.loads(path.read_bytes())
        except ValueError:
            problems.append(f"{path} is truncated, or not JSON")
            continue
        canonical_path = canonical_paths.get(path, path)
        if defect := _find_defect(record, canonical_path):
            problems.append(f"{path} {defect}")
            continue
        if record["kind"] != EXPERIMENT_KIND:
            _drop_unused_variants(record, canonical_path.stem)
        records.append(record)
    if problems:
        raise InputError("\n".join([*problems, "Delete what is named here and run again."]))
    return records


def rows_from_run(settings: dict[str, Any], result: dict[str, Any]) -> Rows:
    """Returns one row with a run's settings and result, or one row for each seed of an ensemble.

    A variant that an older file does not mention gets its default, as in the paper's game.
    """
    if "agents" in settings:  # The run is a game.
        variant_defaults = PLAIN_GAME
    elif "samples" in settings:  # The run is a solution for infinitely many agents.
        variant_defaults = _SOLVER_VARIANT_DEFAULTS
    else:
        variant_defaults = {}
    row_settings = {name: value for name, value in settings.items() if name != "seeds"}
    for name, default in variant_defaults.items():
        row_settings.setdefault(name, default)
    results_by_seed = result["runs"] if "seeds" in settings else [result]
    return [{**row_settings, **seed_result} for seed_result in results_by_seed]


def read_runs(paths: Iterable[Path]) -> Rows:
    """Returns the rows of all these run files in one list."""
    records = read_records(paths)
    return [
        row for record in records for row in rows_from_run(record["settings"], record["result"])
    ]
