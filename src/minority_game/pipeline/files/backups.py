"""Keeps the runs that are about to be played again, so that undoing an edit costs no replay.

Snakemake deletes an output before its job starts, whether or not that job then succeeds.
"""

import json
import shutil
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from minority_game.pipeline.files.runs import origin_of

FOLDER = Path("results/set_aside")
KEPT = 4  # versions of each run


def shelves(root: Path) -> Iterator[list[Path]]:
    """The files of each source and kind, which lie in FOLDER/SOURCE/KIND."""
    return filter(None, (sorted(shelf.glob("*.json")) for shelf in (root / FOLDER).glob("*/*")))


def _keep(root: Path, path: Path) -> None:
    target = root / FOLDER / origin_of(json.loads(path.read_bytes())) / path.parent.name / path.name
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(path, target)


def put(root: Path, paths: Iterable[Path]) -> None:
    """Drops the versions of a run that were set aside longest ago."""
    for path in paths:
        _keep(root, path)
    versions = defaultdict(list)
    for path in (root / FOLDER).glob("*/*/*.json"):
        versions[path.parent.name, path.name].append(path)
    for own in (own for own in versions.values() if len(own) > KEPT):
        for path in sorted(own, key=lambda path: path.stat().st_mtime_ns)[:-KEPT]:
            drop(path)


def drop(path: Path) -> None:
    path.unlink(missing_ok=True)
    with suppress(OSError):  # they still hold others
        path.parent.rmdir()
        path.parent.parent.rmdir()


def place_of(root: Path, kept: Path) -> Path:
    return root / "results/runs" / kept.parent.name / kept.name


def take_back(root: Path, kept: Path) -> None:
    """What stands in its place is set aside in turn."""
    if (place := place_of(root, kept)).exists():
        _keep(root, place)
    place.parent.mkdir(parents=True, exist_ok=True)
    kept.replace(place)
    drop(kept)
