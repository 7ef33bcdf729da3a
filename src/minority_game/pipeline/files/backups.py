"""This module backs up runs before they are replaced, so that undoing an edit costs no replay.

A run is the result of one game or solution of the theory, stored as `results/runs/KIND/NAME.json`.
Snakemake deletes such an output before its job starts, whether or not that job then succeeds. Its
backup is FOLDER/SOURCE/KIND/NAME.json, where SOURCE is a hash of the code that made the run, or
else the version of its release. Throughout, `root` is the folder that holds `results/`.
"""

import json
import shutil
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from minority_game.pipeline.files.runs import source_or_release

FOLDER = Path("results/set_aside")
MAX_BACKUPS_PER_RUN = 4


def list_by_source_and_kind(root: Path) -> Iterator[list[Path]]:
    """Yields the backups in each folder SOURCE/KIND that has any."""
    for folder in (root / FOLDER).glob("*/*"):
        if backup_paths := sorted(folder.glob("*.json")):
            yield backup_paths


def _copy_to_backups(root: Path, run_path: Path) -> None:
    """Copies a run file to the backup folder of the code that made it."""
    source = source_or_release(json.loads(run_path.read_bytes()))
    backup_path = root / FOLDER / source / run_path.parent.name / run_path.name
    backup_path.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(run_path, backup_path)


def back_up(root: Path, run_paths: Iterable[Path]) -> None:
    """Copies these run files to the backups, and deletes the oldest where a run has too many."""
    for run_path in run_paths:
        _copy_to_backups(root, run_path)
    backups_by_run = defaultdict(list)
    for backup_path in (root / FOLDER).glob("*/*/*.json"):
        backups_by_run[backup_path.parent.name, backup_path.name].append(backup_path)
    for backup_paths in backups_by_run.values():
        if len(backup_paths) > MAX_BACKUPS_PER_RUN:
            oldest_first = sorted(backup_paths, key=lambda path: path.stat().st_mtime_ns)
            for backup_path in oldest_first[:-MAX_BACKUPS_PER_RUN]:
                delete(backup_path)


def delete(backup_path: Path) -> None:
    """Deletes a backup if it exists, and its folders KIND and SOURCE if they are then empty."""
    backup_path.unlink(missing_ok=True)
    with suppress(OSError):  # The folders may still hold other backups.
        backup_path.parent.rmdir()
        backup_path.parent.parent.rmdir()


def original_path(root: Path, backup_path: Path) -> Path:
    """Returns the path of the run file that this backup was copied from."""
    return root / "results/runs" / backup_path.parent.name / backup_path.name


def restore(root: Path, backup_path: Path) -> None:
    """Moves a backup to its original path. A run that lies there is backed up in turn."""
    run_path = original_path(root, backup_path)
    if run_path.exists():
        _copy_to_backups(root, run_path)
    run_path.parent.mkdir(parents=True, exist_ok=True)
    backup_path.replace(run_path)
    delete(backup_path)  # This removes the folders that the move has left empty.
