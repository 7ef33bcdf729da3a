"""This module decides which stored runs, tables and figures are stale.

A file is stale if it no longer follows from the present config and code, and current otherwise. A
run is one game or solution of the theory. Its `Job` holds its settings, and its "record" is the
content of its JSON file. A "source" is a digest (a hash) of the code behind a file: the record has
the source that made the run, and `job.source` is that of the present code.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from minority_game.pipeline.files import release
from minority_game.pipeline.files.provenance import Task
from minority_game.pipeline.files.runs import mark_current, read_records
from minority_game.pipeline.jobs.lookup import AnyJob

_MAX_FILES_NAMED = 3


def _is_run_current(job: AnyJob, record: dict[str, Any]) -> bool:
    """Returns whether a stored run counts as made by the present code for this job."""
    return record.get("source") == job.source or release.accepts_stored_run(record, job)


def _explain_stale_run(job: AnyJob, record: dict[str, Any]) -> str:
    """Returns why a run is stale, in words that fit a message about several runs.

    If files of the job's code differ from those of this release, it names the first few.
    """
    # The source of an experiment's run is "LIBRARY-USER", and that of any other has one part.
    if record.get("source", "").partition("-")[2] != job.source.partition("-")[2]:
        return "their experiment, a module that it imports, or one of its files has changed"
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
    run_jobs: Mapping[Path, AnyJob], tasks: list[Task], is_touch: bool
) -> tuple[dict[Path, str], list[Path]]:
    """Returns why each run and task must be made again, and those that were marked as current.

    Each is named by the path of its first output. The reason is "" for one that is current, and
    also for one without any output on disk, because Snakemake notices missing files itself.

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
    marked_paths = []
    for path in stored_paths:
        job = run_jobs[path]
        if _is_run_current(job, records[path]):
            continue
        if is_touch:
            records[path] = mark_current(path, job.source)
            marked_paths.append(path)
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
        if is_touch and first_output.suffix == ".parquet" and task.mark_current(sources):
            marked_paths.append(first_output)
        has_output = any(path.exists() for path in task.outputs)
        stale_reasons[first_output] = task.stale_reason(sources, checksums) if has_output else ""
    return stale_reasons, marked_paths
