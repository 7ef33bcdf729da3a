"""What a worker does for a rule: read its inputs, call its function, and store the result."""

from pathlib import Path
from typing import Any

import attrs

from minority_game.parameters import Parameters, SolverParameters
from minority_game.pipeline.files import provenance
from minority_game.machine.atomic import write_atomically
from minority_game.pipeline.files.runs import read_runs, write_run
from minority_game.pipeline.files.fingerprint import load


def compute(function: str, run: Any, threads: int, extras: dict[str, Any]) -> dict[str, Any]:
    own = {name: value for name, value in extras.items() if name != "seeds"}
    if "seeds" not in extras:
        return load(function)(run, threads, **own)
    runs = [attrs.evolve(run, seed=run.seed + k) for k in range(extras["seeds"])]
    return {"runs": [{"seed": one.seed, **load(function)(one, threads, **own)} for one in runs]}


def perform(function: str, run: dict, threads: int, extras: dict, output: str) -> str:
    """One run file."""
    parameters = (Parameters if "agents" in run else SolverParameters)(**run)
    write_run(Path(output), {**run, **extras}, compute(function, parameters, threads, extras))
    return ""


def _is_run_file(path: Path) -> bool:
    return path.suffix == ".json"


def argument(paths: list[Path]) -> Any:
    """Run files become rows, and a table a data frame. Other files are handed over by name."""
    from minority_game.pipeline.files.tables import read_table

    if all(map(_is_run_file, paths)):
        return read_runs(paths)
    items = [read_table(path) if path.suffix == ".parquet" else path for path in paths]
    return items[0] if len(items) == 1 else items


def make(recipe_file: str, inputs: dict[str, list[str]], outputs: list[str]) -> str:
    """A table, a figure or a document. Returns what the user should be told.

    The function takes the inputs by name. It returns a data frame, a `Plot`, or the bytes of
    each output.
    """
    root, recipe = provenance.read_recipe(Path(recipe_file))
    sources = {name: list(map(Path, paths)) for name, paths in inputs.items()}
    targets, notes = list(map(Path, outputs)), ""
    arguments = {name: argument(paths) for name, paths in sources.items()}
    result = load(recipe["function"])(**arguments)
    suffixes = [path.suffix for path in targets]
    if suffixes == [".parquet"]:
        from minority_game.pipeline.files.tables import write_table

        write_table(targets[0], result, recipe["config"])
    else:
        if ".png" in suffixes:
            result, notes = result.files(suffixes), result.notes
        for path, content in zip(targets, result, strict=True):
            write_atomically(path, content)
    # Run files need no digest: the settings in the recipe decide them.
    read = [path for paths in sources.values() for path in paths if not _is_run_file(path)]
    provenance.write_record(root, recipe, [*read, *targets])
    return notes
