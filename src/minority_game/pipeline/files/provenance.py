"""This module records how a table or figure was made, and says whether it has become stale.

A task is the job that makes one, mostly from "run files", which each store a game or a solution.
Its recipe is a dictionary with the name of its "function", its "config", and a digest (a hash) of
its code as "source". Its outputs are stale once the recipe, the inputs or they themselves change.

A clone, a checkout or a copy upsets file times and `.snakemake`. So each task leaves a record in
results/provenance, with digests of its recipe and of all that it read and wrote.
"""

import hashlib
import json
import os
from pathlib import Path
from typing import Any, NamedTuple

from minority_game.machine.atomic import write_atomically
from minority_game.parameters import PLAIN_GAME
from minority_game.pipeline.files.runs import is_run_file

FORMAT_VERSION = 1
_RECORD_FOLDER = Path("results/provenance")
_RECIPE_FOLDER = Path(".snakemake/recipes")


def _digest(content: Any) -> str:
    """Returns the digest of some bytes, or of any other value as JSON."""
    encoded = content if isinstance(content, bytes) else json.dumps(content).encode()
    return hashlib.sha256(encoded).hexdigest()[:32]


def write_recipe(root: Path, recipe: dict[str, Any]) -> Path:
    """Writes the file that tells a task what to call, and returns its path relative to `root`.

    `root` is the folder that holds `results/`. Each recipe has a folder to itself, because
    Snakemake lists a folder only once, and would miss a file that is written later.
    """
    relative_path = _RECIPE_FOLDER / _digest(recipe) / "recipe.json"
    path = root / relative_path
    if not path.is_file() or path.stat().st_size == 0:
        write_atomically(path, json.dumps(recipe).encode())
    return relative_path


class Task(NamedTuple):
    """Describes the making of a table, a figure or a document, and keeps its provenance record.

    Attributes:
        recipe_file: The file that `write_recipe` wrote for the task.
        inputs: The files of its Snakemake rule's other inputs, by the name of the input.
        outputs: The files that it makes.
    """

    recipe_file: Path
    inputs: dict[str, list[Path]]
    outputs: list[Path]

    @classmethod
    def from_file_names(cls, inputs: dict[str, list[str]], outputs: list[str]) -> "Task":
        """Returns the task of a Snakemake job, one of whose inputs is named "recipe"."""
        input_paths = {name: list(map(Path, files)) for name, files in inputs.items()}
        recipe_file = input_paths.pop("recipe")[0]
        return cls(recipe_file, input_paths, list(map(Path, outputs)))

    @property
    def root(self) -> Path:
        """Returns the folder that holds `results/`, which a Snakemake module may move."""
        # The recipe lies in ROOT/.snakemake/recipes/DIGEST/.
        return self.recipe_file.parents[len(_RECIPE_FOLDER.parts) + 1]

    @property
    def recipe(self) -> dict[str, Any]:
        """Reads the task's function, config and source from its recipe file."""
        return dict(json.loads(self.recipe_file.read_bytes()))

    @property
    def run_files(self) -> list[Path]:
        """Returns the run files among the inputs."""
        return [path for paths in self.inputs.values() for path in paths if is_run_file(path)]

    @property
    def _record_path(self) -> Path:
        """Returns the record's path, named after the first output, which no two tasks share."""
        name = self._relative_name(self.outputs[0]).removeprefix("results/").replace("/", ".")
        return self.root / _RECORD_FOLDER / f"{name}.json"

    def _relative_name(self, path: Path) -> str:
        return os.path.relpath(path, self.root)

    def _input_names_digest(self) -> str:
        """Returns a digest of which files the task reads, regardless of their content."""
        return _digest(
            {name: list(map(self._relative_name, paths)) for name, paths in self.inputs.items()}
        )

    def _file_digests(self) -> dict[str, str | None]:
        """Returns the digest of each output and each input but the runs, or None if missing."""
        inputs = [path for paths in self.inputs.values() for path in paths if not is_run_file(path)]
        return {
            self._relative_name(path): _digest(path.read_bytes()) if path.is_file() else None
            for path in (*inputs, *self.outputs)
        }

    def _settings_digest(self) -> str:
        """Returns a digest of the name of the task's function and of its settings.

        Optional settings of the game are left out if they have their defaults, which PLAIN_GAME
        holds. Otherwise each new such setting in the package would change the digest.
        """
        recipe = self.recipe
        settings = [item for item in recipe["config"].items() if item not in PLAIN_GAME.items()]
        return _digest([recipe["function"], settings])

    def _code_digests(self, run_sources: list[str | None]) -> dict[str, str]:
        """Returns the record's entries for the code of the task and for the code of its runs.

        `run_sources` has the digest of the code behind each of the task's run files.
        """
        return {"source": self.recipe["source"], "run_sources": _digest(run_sources)}

    def _load_record(self) -> dict[str, Any]:
        """Returns the stored record, or {} if it is missing or unreadable."""
        try:
            return dict(json.loads(self._record_path.read_bytes()))
        except (OSError, ValueError, TypeError):
            return {}

    def _save_record(self, record: dict[str, Any]) -> None:
        write_atomically(self._record_path, f"{json.dumps(record, indent=1)}\n".encode())

    def write_record(self, run_records: list[dict[str, Any]]) -> None:
        """Records how the outputs were just made.

        `run_records` has the content of each run file that was read. Of that, "source" is the
        digest of the run's code, and "checksum" that of its result.
        """
        record = {
            "format_version": FORMAT_VERSION,
            "recipe": self._settings_digest(),
            "inputs": self._input_names_digest(),
            **self._code_digests([run.get("source") for run in run_records]),
            "runs": _digest([run["checksum"] for run in run_records]),
            "files": self._file_digests(),
        }
        # A run is "vouched" if `snakemake --touch` declared it current without playing it again.
        if any("vouched" in run for run in run_records):
            record["vouched"] = True
        self._save_record(record)

    def mark_current(self, run_sources: list[str | None]) -> bool:
        """Marks the outputs as made by the present code, and returns whether they needed that.

        This serves `snakemake --touch`. They are not made again, which the record notes as
        "vouched". Outputs that are stale for another reason than their code stay stale.
        `run_sources` is as in `stale_reason`.
        """
        record = self._load_record()
        updated_record = record | self._code_digests(run_sources)
        if not record or updated_record == record:
            return False
        self._save_record(updated_record | {"vouched": True})
        return True

    def stale_reason(self, run_sources: list[str | None], run_checksums: list[str | None]) -> str:
        """Returns why the outputs must be made again, or "" if they are current.

        Args:
            run_sources: The digest of the code behind each of the task's run files. For a missing
                file, it is the digest that the run would get from the present code.
            run_checksums: The checksum of each run's result, or None if its file is missing.
        """
        record = self._load_record()
        if not record:
            return "this release has no record of how they were made"
        if record.get("recipe") != self._settings_digest():
            return "their settings have changed"
        if record.get("inputs") != self._input_names_digest():
            return "they are now made from other runs or tables"
        if record.get("run_sources") != _digest(run_sources):
            return "the code that plays their runs has changed"
        if record.get("source") != self.recipe["source"]:
            return "their code has changed"
        runs_differ = None not in run_checksums and record.get("runs") != _digest(run_checksums)
        # The order counts, because a function may return one item for each output.
        files_differ = list(record.get("files", {}).items()) != list(self._file_digests().items())
        if runs_differ or files_differ:
            return "they, or what they were made from, have been changed since"
        return ""
