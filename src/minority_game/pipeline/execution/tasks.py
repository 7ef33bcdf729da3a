"""A worker's part in a task, which makes a table, a figure or a document: read, call, store."""

import io
from pathlib import Path
from typing import Any

import pandas as pd

from minority_game.errors import InputError
from minority_game.machine.atomic import write_atomically
from minority_game.pipeline.files.fingerprint import load, require_unchanged, task_source
from minority_game.pipeline.files.provenance import Task
from minority_game.pipeline.files.runs import is_run_file, read_records, rows_of
from minority_game.pipeline.files.tables import read_table, table_bytes


def _content(result: Any, output: Path, recipe: dict[str, Any]) -> bytes:
    suffix, figure = output.suffix, getattr(result, "figure", None)
    if isinstance(result, bytes | str):
        return result.encode() if isinstance(result, str) else result
    if isinstance(result, pd.DataFrame):
        if suffix == ".parquet":
            return table_bytes(result, recipe["config"])
        if suffix == ".csv":
            return str(result.to_csv(index=False)).encode()
    elif hasattr(result, "render") and suffix in (".png", ".pdf", ".csv"):  # a `Plot`
        return bytes(result.render(suffix))
    elif hasattr(figure, "savefig") and suffix[1:] in figure.canvas.get_supported_filetypes():  # type: ignore[union-attr]
        figure.savefig(buffer := io.BytesIO(), format=suffix[1:])  # type: ignore[union-attr]
        return buffer.getvalue()
    raise InputError(
        f"{recipe['function']} returned a {type(result).__name__}, which cannot be stored as "
        f"{output}. Return a table, a Plot, a Matplotlib figure, text or bytes, or a list with "
        "one of these for each output"
    )


def make(inputs: dict[str, list[str]], outputs: list[str]) -> str:
    """Returns what the user should be told.

    The function takes the inputs by name: run files as rows, Parquet as a data frame, and other
    files as paths.
    """
    task = Task.of(inputs, outputs)
    recipe, records = task.recipe, dict(zip(task.runs, read_records(task.runs), strict=True))
    require_unchanged(recipe["source"], task_source(recipe["function"]))

    def argument(paths: list[Path]) -> Any:
        if all(map(is_run_file, paths)):
            runs = map(records.__getitem__, paths)
            return [row for run in runs for row in rows_of(run["settings"], run["result"])]
        items = [read_table(path) if path.suffix == ".parquet" else path for path in paths]
        return items[0] if len(items) == 1 else items

    result = load(recipe["function"])(**{name: argument(own) for name, own in task.inputs.items()})
    is_one_each = type(result) in (list, tuple) and len(result) == len(outputs)
    parts = zip(result if is_one_each else [result] * len(outputs), task.outputs, strict=True)
    for path, content in {path: _content(part, path, recipe) for part, path in parts}.items():
        write_atomically(path, content)
    task.write_record([records[path] for path in task.runs])
    return result.notes if hasattr(type(result), "notes") else ""
