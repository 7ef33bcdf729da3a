"""This module runs a task inside a worker: it reads the inputs, calls a function, and stores.

A task makes a table, a figure or a document. Its recipe is a dictionary with the name of that
"function", the settings ("config"), and a hash of the function's code ("source"). A run file is the
JSON file with the "settings" and the "result" of one game or solution of the theory.
"""

import inspect
import io
from pathlib import Path
from typing import Any

import pandas as pd

from minority_game.errors import InputError
from minority_game.machine.atomic import write_atomically
from minority_game.machine.csv_text import csv_text
from minority_game.pipeline.files.fingerprint import (
    import_by_name,
    require_unchanged_source,
    task_source_digest,
)
from minority_game.pipeline.files.provenance import Task
from minority_game.pipeline.files.runs import is_run_file, read_records, rows_from_run
from minority_game.pipeline.files.tables import read_table, table_bytes


def _read_input(paths: list[Path], run_records: dict[Path, dict[str, Any]]) -> Any:
    """Returns the argument that a task's function gets for the files of one named input.

    Run files become one list of dictionaries, each with the settings and the result of one seed.
    `run_records` holds their parsed content, by path. Otherwise a Parquet file becomes a data frame
    and any other file stays a path, and several of these come as a list.
    """
    if all(map(is_run_file, paths)):
        records = [run_records[path] for path in paths]
        return [
            row for record in records for row in rows_from_run(record["settings"], record["result"])
        ]
    values = [read_table(path) if path.suffix == ".parquet" else path for path in paths]
    return values[0] if len(values) == 1 else values


def _serialize(result: Any, output: Path, recipe: dict[str, Any]) -> bytes:
    """Returns what a task's function has returned as bytes, in the format of the output's suffix.

    A Parquet file gets the recipe's config as its metadata. A `Plot` is a figure together with its
    data, which it gives for ".csv". Raises InputError if the result does not suit the format.
    """
    suffix = output.suffix
    image_format = suffix.removeprefix(".")
    figure: Any = getattr(result, "figure", None)  # Matplotlib's figures and axes both have this.
    if isinstance(result, bytes | str):
        return result.encode() if isinstance(result, str) else result
    if isinstance(result, pd.DataFrame):
        if suffix == ".parquet":
            return table_bytes(result, recipe["config"])
        if suffix == ".csv":
            return csv_text(result).encode()
    elif hasattr(result, "render") and suffix in (".png", ".pdf", ".csv"):  # It is a `Plot`.
        return bytes(result.render(suffix))
    elif hasattr(figure, "savefig") and image_format in figure.canvas.get_supported_filetypes():
        buffer = io.BytesIO()
        figure.savefig(buffer, format=image_format)
        return buffer.getvalue()
    raise InputError(
        f"{recipe['function']} returned a {type(result).__name__}, which cannot be stored as "
        f"{output}. Return a table, a Plot, a Matplotlib figure, text or bytes, or a list with "
        "one of these for each output"
    )


def make_outputs(inputs: dict[str, list[str]], outputs: list[str]) -> str:
    """Writes a task's outputs and a record of how they were made. Returns any notes for the user.

    `inputs` has the files of each named input of the Snakemake rule, among them the "recipe". The
    recipe's function takes the other inputs by name. If it has such arguments, it also gets the
    rule's wildcards, and the recipe's config as `settings`. Its result goes into every output,
    unless it is a list or a tuple with one item for each. The notes are the result's `notes`.

    Raises InputError if the function's code has been edited since the recipe was written.
    """
    task = Task.from_file_names(inputs, outputs)
    recipe = task.recipe
    run_records = dict(zip(task.run_files, read_records(task.run_files), strict=True))
    require_unchanged_source(recipe["source"], task_source_digest(recipe["function"]))

    function = import_by_name(recipe["function"])
    arguments = {name: _read_input(paths, run_records) for name, paths in task.inputs.items()}
    offered = {"settings": recipe["config"], **recipe["wildcards"]}
    taken_names = offered.keys() & inspect.signature(function).parameters.keys()
    result = function(**{name: offered[name] for name in taken_names} | arguments)

    has_item_per_output = type(result) in (list, tuple) and len(result) == len(outputs)
    items = result if has_item_per_output else [result] * len(outputs)
    # Nothing is written unless every output can be serialized.
    contents = {
        path: _serialize(item, path, recipe) for item, path in zip(items, task.outputs, strict=True)
    }
    for path, content in contents.items():
        write_atomically(path, content)
    task.write_record([run_records[path] for path in task.run_files])
    # The type is asked, because a data frame would answer with a column named "notes".
    return result.notes if hasattr(type(result), "notes") else ""
