"""This module backs up runs before they are replaced, so that undoing an edit needs no replay.

A run is the result of one game or solution of the theory, stored as `results/runs/KIND/NAME.json`.
Snakemake deletes such an output before its job starts, whether or not that job then succeeds. The
runs that one call of Snakemake replaces are copied to FOLDER/DATE/KIND/NAME.json. Only the user
copies them back. Throughout, `root` is the folder that holds `results/`.
"""

import filecmp
import shlex
import shutil
from collections import defaultdict
from contextlib import suppress
from datetime import datetime
from pathlib import Path

FOLDER = Path("results/set_aside")
MAX_BACKUPS_PER_RUN = 4
# A copy is made under this name, so that one that is cut short never looks complete.
_UNFINISHED_NAME = "copying.partial"


def _backup_path(folder: Path, run_path: Path) -> Path:
    """Returns the place of a run file's copy in one folder of backups."""
    return folder / run_path.parent.name / run_path.name


def _holds_copies(folder: Path, run_paths: list[Path]) -> bool:
    """Returns whether a folder of backups has an exact copy of each of these run files."""
    pairs = ((_backup_path(folder, path), path) for path in run_paths)
    return all(copy.is_file() and filecmp.cmp(copy, path, shallow=False) for copy, path in pairs)


def _copy_to_new_folder(parent: Path, run_paths: list[Path]) -> Path:
    """Copies all run files to a new folder in `parent`, and returns it. A failure leaves none."""
    unfinished = parent / _UNFINISHED_NAME
    shutil.rmtree(unfinished, ignore_errors=True)
    try:
        for run_path in run_paths:
            backup_path = _backup_path(unfinished, run_path)
            backup_path.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(run_path, backup_path)
        return unfinished.rename(parent / f"{datetime.now():%Y-%m-%d_%H%M%S.%f}")
    finally:
        shutil.rmtree(unfinished, ignore_errors=True)


def _delete_oldest(parent: Path) -> None:
    """Deletes the oldest backups of each run that has too many, and the folders left empty."""
    backups_by_run = defaultdict(list)
    for backup_path in parent.glob("*/*/*.json"):
        backups_by_run[backup_path.parent.name, backup_path.name].append(backup_path)
    for backup_paths in backups_by_run.values():
        oldest_first = sorted(backup_paths, key=lambda path: path.stat().st_mtime_ns)
        for backup_path in oldest_first[:-MAX_BACKUPS_PER_RUN]:
            backup_path.unlink()
            with suppress(OSError):  # The folders may still hold other backups.
                backup_path.parent.rmdir()
                backup_path.parent.parent.rmdir()


def back_up(root: Path, run_paths: list[Path]) -> Path:
    """Makes sure that one folder holds a copy of each of these run files, and returns that folder.

    The latest folder serves if it already has them all. So trying a failing edit again and again
    does not push out the backups from before it. Raises OSError if the copies cannot be written.
    """
    parent = root / FOLDER
    latest = max(parent.glob("????-??-??_*"), default=None)
    if latest and _holds_copies(latest, run_paths):
        return latest
    folder = _copy_to_new_folder(parent, run_paths)
    _delete_oldest(parent)
    return folder


def restore_command(root: Path, folder: Path) -> str:
    """Returns the shell command that copies a folder of backups to where the runs came from."""
    return shlex.join(["cp", "-R", f"{folder}/.", f"{root / 'results/runs'}/"])
