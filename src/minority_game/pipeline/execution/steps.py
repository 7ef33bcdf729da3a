"""What a worker does for a table, a figure or a document: read, call its function, and store."""

from pathlib import Path
from typing import Any

from minority_game.machine.atomic import write_atomically
from minority_game.pipeline.files.fingerprint import load, require_unchanged, step_source
from minority_game.pipeline.files.provenance import Step
from minority_game.pipeline.files.runs import is_run_file, read_records, rows_of
from minority_game.pipeline.files.tables import read_table, write_table


def make(inputs: dict[str, list[str]], outputs: list[str]) -> str:
    """Returns what the user should be told.

    The function takes the inputs by name: run files as rows, a table as a data frame, and other
    files as paths. It returns a data frame, a `Plot`, or the bytes of each output.
    """
    step, notes = Step.of(inputs, outputs), ""
    recipe, records = step.recipe, dict(zip(step.runs, read_records(step.runs), strict=True))
    require_unchanged(recipe["source"], step_source(recipe["function"]))

    def argument(paths: list[Path]) -> Any:
        if all(map(is_run_file, paths)):
            runs = map(records.__getitem__, paths)
            return [row for run in runs for row in rows_of(run["settings"], run["result"])]
        items = [read_table(path) if path.suffix == ".parquet" else path for path in paths]
        return items[0] if len(items) == 1 else items

    result = load(recipe["function"])(**{name: argument(own) for name, own in step.inputs.items()})
    suffixes = [path.suffix for path in step.outputs]
    if suffixes == [".parquet"]:
        write_table(step.outputs[0], result, recipe["config"])
    else:
        if ".png" in suffixes:
            result, notes = result.files(suffixes), result.notes
        for path, content in zip(step.outputs, result, strict=True):
            write_atomically(path, content)
    step.write_record([records[path] for path in step.runs])
    return notes
