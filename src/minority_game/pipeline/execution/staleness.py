"""This module decides which stored runs, tables and figures are stale.

A file is stale if it no longer follows from the present config and code, and current otherwise. A
run is one game or solution of the theory. Its `Job` holds its settings, and its "record" is the
content of its JSON file. A "source" is a digest (a hash) of the code behind a file: the record has
the source that made the run, and `job.source` is that of the present code.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from minority_game.errors import InputError
from minority_game.pipeline.files import backups, release
from minority_game.pipeline.files.provenance import Task
from minority_game.pipeline.files.runs import mark_current, read_records
from minority_game.pipeline.jobs.kinds import Job, Kind

_MAX_FILES_NAMED = 3


def _is_run_current(job: Job, record: dict[str, Any]) -> bool:
    """Returns whether a stored run counts as made by the present code for this job."""
    return record.get("source") == job.source or release.accepts_stored_run(record, job)


def _explain_stale_run(job: Job, record: dict[str, Any]) -> str:
    """Returns why a run is stale, in words that fit a message about several runs.

    If files of the job's code differ from those of this release, it names the first few.
    """
    edited_names = [
        f"{path.parent.name}/{path.name}" for path in release.edited_source_files(*job.code_roots)
    ]
    if edited_names:
        listing = ", ".join(edited_names[:_MAX_FILES_NAMED])
        if len(edited_names) > _MAX_FILES_NAMED:
            listing += f" and {len(edited_names) - _MAX_FILES_NAMED} more"
        return f"their code has changed (not as released: {listing})"
    if "source" in record:
        return "other code than today's played them"
    return f"release {record.get('package_version')} may have given other numbers"


def find_stale_reasons(
    run_jobs: Mapping[Path, Job], tasks: list[Task], is_touch: bool
) -> dict[Path, str]:
    """Returns why each run and task must be made again, or "", by the path of its first output.

    One without any output on disk also gets "", because Snakemake notices missing files itself.

    Args:
        run_jobs: The job behind each run file.
        tasks: The tasks, each of which makes a table, a figure or a document.
        is_touch: Whether the user gave --touch. The stored runs and tables are then first marked
            as made by the present code, which rewrites their records.
    """
    stored_paths = [path for path in run_jobs if path.is_file()]
    # A record is checked against its file's usual name, such as `alpha-1.0` for `alpha-1`.
    canonical_paths = {path: Path(run_jobs[path].path) for path in stored_paths}
    records = dict(zip(stored_paths, read_records(stored_paths, canonical_paths), strict=True))
    stale_reasons = dict.fromkeys(run_jobs, "")
    for path in stored_paths:
        job = run_jobs[path]
        if _is_run_current(job, records[path]):
            continue
        if is_touch:
            records[path] = mark_current(path, job.source)
        else:
            stale_reasons[path] = _explain_stale_run(job, records[path])

    def source_of_run(path: Path) -> str | None:
        """Returns the source that a run has, or that it would get if its file is missing."""
        if path in records:
            return records[path].get("source")
        return run_jobs[path].source if path in run_jobs else None

    # A task compares its runs' sources, and the checksums of their results, with those it last saw.
    for task in tasks:
        first_output = task.outputs[0]
        sources = [source_of_run(path) for path in task.run_files]
        checksums = [records.get(path, {}).get("checksum") for path in task.run_files]
        if is_touch and first_output.suffix == ".parquet":
            task.mark_current(sources)
        has_output = any(path.exists() for path in task.outputs)
        stale_reasons[first_output] = task.stale_reason(sources, checksums) if has_output else ""
    return stale_reasons


def find_current_backups(root: Path, kinds: Mapping[str, Kind]) -> Iterator[tuple[Path, bool]]:
    """Yields each backup of a run that the present code made, and whether it should be restored.

    It should be, unless a current run lies at its original path. A backup is the copy of a run file
    that was kept when the file was replaced.

    Args:
        root: The folder that holds `results/`.
        kinds: The kinds of run, by the name of their folder. Each makes a `Job` from settings.
    """
    for backup_paths in backups.list_by_source_and_kind(root):
        for backup_path in backup_paths:
            # A backup may be of a kind of run, or have a setting, that no longer exists.
            with suppress(InputError, KeyError, TypeError):
                (record,) = read_records([backup_path])
                job = kinds[backup_path.parent.name].job(**record["settings"])
                if _is_run_current(job, record):
                    run_path = backups.original_path(root, backup_path)
                    yield backup_path, not _holds_current_run(run_path, job)
                elif "source" in record:
                    break  # All other backups in this folder have the same source.


def _holds_current_run(path: Path, job: Job) -> bool:
    """Returns whether this file exists and counts as made by the present code for this job."""
    if not path.exists():
        return False
    (record,) = read_records([path])
    return _is_run_current(job, record)
