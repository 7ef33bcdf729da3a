"""Decides which stored runs, tables and figures no longer follow from the config and the code."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from minority_game.errors import InputError
from minority_game.pipeline.files import backups, release
from minority_game.pipeline.files.provenance import Task
from minority_game.pipeline.files.runs import read_records, vouch
from minority_game.pipeline.jobs.kinds import Job, Kind


def _is_current(job: Job, record: dict[str, Any]) -> bool:
    if "source" in record:
        return bool(record["source"] == job.source)
    return release.takes(record.get("package_version", ""), job)


def _why_stale(job: Job, record: dict[str, Any]) -> str:
    if names := [f"{path.parent.name}/{path.name}" for path in release.edited(*job.code)]:
        more = f" and {len(names) - 3} more" * (len(names) > 3)
        return f"their code has changed (not as released: {', '.join(names[:3])}{more})"
    if "source" in record:
        return "other code than today's played them"
    return f"release {record.get('package_version')} may have given other numbers"


def doubts(runs: Mapping[Path, Job], tasks: list[Task], is_vouched: bool) -> dict[Path, str]:
    """By first output: why it must be made again, or "". What is missing is left to Snakemake.

    If the user has vouched for the code, stored runs and tables are first signed over to it.
    """
    stored = [path for path in runs if path.is_file()]
    proper = {path: Path(runs[path].path) for path in stored}
    records: dict[Path, Any] = dict(zip(stored, read_records(stored, proper), strict=True))
    found = dict.fromkeys(runs, "")
    for path in (path for path in stored if not _is_current(runs[path], records[path])):
        if is_vouched:
            records[path] = vouch(path, runs[path].source)
        else:
            found[path] = _why_stale(runs[path], records[path])

    def source_in(path: Path) -> str | None:
        return records[path].get("source") if path in records else runs[path].source

    for task in tasks:
        sources = [source_in(path) if path in runs else None for path in task.runs]
        checksums = [records.get(path, {}).get("checksum") for path in task.runs]
        if is_vouched and task.outputs[0].suffix == ".parquet":
            task.vouch(sources)
        is_there = any(path.exists() for path in task.outputs)
        found[task.outputs[0]] = task.doubt(sources, checksums) if is_there else ""
    return found


def current_aside(root: Path, kinds: Mapping[str, Kind]) -> Iterator[tuple[Path, bool]]:
    """The runs set aside that today's code made, and whether their place is empty or stale."""
    for shelf in backups.shelves(root):
        for path in shelf:
            with suppress(InputError, KeyError, TypeError):  # of a kind or a rule that is gone
                (record,) = read_records([path])
                job, place = (
                    kinds[path.parent.name].job(**record["settings"]),
                    backups.place_of(root, path),
                )
                if _is_current(job, record):
                    yield path, not (place.exists() and _is_current(job, *read_records([place])))
                elif "source" in record:  # which the whole shelf shares
                    break
