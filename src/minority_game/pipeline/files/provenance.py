"""Says whether a table or figure still follows from the config and the code, in any folder.

A clone, a checkout or a copy upsets file times and `.snakemake`. So each task leaves a record
beside its outputs, with digests of its recipe and of all that it read and wrote.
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
_RECORDS = Path("results/provenance")
_RECIPES = Path(".snakemake/recipes")


def _digest(content: Any) -> str:
    text = content if isinstance(content, bytes) else json.dumps(content).encode()
    return hashlib.sha256(text).hexdigest()[:32]


def issue(root: Path, recipe: dict[str, Any]) -> Path:
    """Writes the file that tells a task what to call, and returns its path under `root`.

    Each has its own folder: Snakemake lists a folder once, and would miss a file written later.
    """
    path = _RECIPES / _digest(recipe) / "recipe.json"
    if not (root / path).is_file() or not (root / path).stat().st_size:
        write_atomically(root / path, json.dumps(recipe).encode())
    return path


class Task(NamedTuple):
    recipe_file: Path
    inputs: dict[str, list[Path]]
    outputs: list[Path]

    @classmethod
    def of(cls, inputs: dict[str, list[str]], outputs: list[str]) -> "Task":
        files = {name: list(map(Path, paths)) for name, paths in inputs.items()}
        return cls(files.pop("recipe")[0], files, list(map(Path, outputs)))

    @property
    def root(self) -> Path:
        """The workflow's folder, which a module's prefix may have moved."""
        return self.recipe_file.parents[len(_RECIPES.parts) + 1]

    @property
    def recipe(self) -> dict[str, Any]:
        return dict(json.loads(self.recipe_file.read_bytes()))

    @property
    def runs(self) -> list[Path]:
        return [path for paths in self.inputs.values() for path in paths if is_run_file(path)]

    @property
    def _record(self) -> Path:
        """Named after the first output, which no two tasks share."""
        name = self._name(self.outputs[0]).removeprefix("results/").replace("/", ".")
        return self.root / _RECORDS / f"{name}.json"

    def _name(self, path: Path) -> str:
        return os.path.relpath(path, self.root)

    def _plan(self) -> str:
        return _digest({name: list(map(self._name, paths)) for name, paths in self.inputs.items()})

    def _files(self) -> dict[str, str | None]:
        read = [path for paths in self.inputs.values() for path in paths if not is_run_file(path)]
        return {
            self._name(path): _digest(path.read_bytes()) if path.is_file() else None
            for path in (*read, *self.outputs)
        }

    def _asked(self) -> str:
        """Without the rules at their defaults, of which each new variant would add one."""
        function, config = self.recipe["function"], self.recipe["config"].items()
        return _digest([function, [pair for pair in config if pair not in PLAIN_GAME.items()]])

    def _code(self, run_sources: list[str | None]) -> dict[str, str]:
        return {"source": self.recipe["source"], "run_sources": _digest(run_sources)}

    def _stored(self) -> dict[str, Any]:
        try:
            return dict(json.loads(self._record.read_bytes()))
        except (OSError, ValueError, TypeError):
            return {}

    def _store(self, record: dict[str, Any]) -> None:
        write_atomically(self._record, f"{json.dumps(record, indent=1)}\n".encode())

    def write_record(self, runs: list[dict[str, Any]]) -> None:
        """With the content of each run file that was read."""
        record = {"format_version": FORMAT_VERSION, "recipe": self._asked(), "inputs": self._plan()}
        record |= self._code([run.get("source") for run in runs])
        record |= {"runs": _digest([run["checksum"] for run in runs]), "files": self._files()}
        self._store(record | ({"vouched": True} if any("vouched" in run for run in runs) else {}))

    def vouch(self, run_sources: list[str | None]) -> None:
        """Signs the outputs over to today's code. Any other doubt stays."""
        if (record := self._stored()) and record != record | (code := self._code(run_sources)):
            self._store(record | code | {"vouched": True})

    def doubt(self, run_sources: list[str | None], checksums: list[str | None]) -> str:
        """Why the outputs must be made again, or "".

        A run that is not at hand has no checksum, and the source that it would get today.
        """
        if not (record := self._stored()):
            return "this release has no record of how they were made"
        if record.get("recipe") != self._asked():
            return "their settings have changed"
        if record.get("inputs") != self._plan():
            return "they are now made from other runs or tables"
        if record.get("run_sources") != _digest(run_sources):
            return "the code that plays their runs has changed"
        if record.get("source") != self.recipe["source"]:
            return "their code has changed"
        are_other_runs = None not in checksums and record.get("runs") != _digest(checksums)
        if are_other_runs or record.get("files") != self._files():
            return "they, or what they were made from, have been changed since"
        return ""
