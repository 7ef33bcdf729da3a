"""Decides which stored runs, tables and figures no longer follow from the config and the code."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from minority_game.pipeline.files.provenance import Step
from minority_game.pipeline.files.runs import read_records
from minority_game.pipeline.jobs.kinds import Job
from minority_game.pipeline.jobs.marks import stored_mark


def doubts(
    runs: Mapping[Path, Job], steps: list[Step], mark_of: Callable[[Job], str]
) -> dict[Path, str]:
    """By first output: why it must be made again, or "". What is missing is left to Snakemake."""
    stored = [path for path in runs if path.is_file()]
    proper = {path: Path(runs[path].path) for path in stored}
    records: dict[Path, Any] = dict(zip(stored, read_records(stored, proper), strict=True))
    found = dict.fromkeys(runs, "")
    for path, record in records.items():
        if stored_mark(runs[path], record) != mark_of(runs[path]):
            found[path] = "the code now gives other numbers than these hold"

    def mark_in(path: Path) -> str | None:
        return records[path].get("mark") if path in records else mark_of(runs[path])

    for step in steps:
        marks = (mark_in(path) if path in runs else None for path in step.runs)
        checksums = [records.get(path, {}).get("checksum") for path in step.runs]
        is_there = any(path.exists() for path in step.outputs)
        found[step.outputs[0]] = step.doubt(marks, checksums) if is_there else ""
    return found
