"""Keeps alive what earlier releases showed: their import paths, and their pickles."""

import importlib
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_HERE = __name__.partition(".")[0]
_MOVED = {
    "branches": "measure.branches",
    "games.market": "market",
    "inputs.grid": "grid",
    "inputs.signatures": "signatures",
    "jit": "machine.jit",
    "memory": "machine.ram",
    "observables": "measure.observables",
    "recording": "measure.recording",
    "values": "inputs.values",
    "pipeline.costs": "pipeline.jobs.costs",
    "pipeline.draw": "plot.draw",
    "pipeline.figures": "plot.export",
    "pipeline.gather": "pipeline.analysis.gather",
    "pipeline.runfiles": "pipeline.files.runs",
    "pipeline.schema": "pipeline.config.schema",
    "pipeline.series": "plot.series",
    "pipeline.statistics": "pipeline.analysis.statistics",
    "pipeline.storage": "pipeline.files.tables",
    "pipeline.tasks": "pipeline.jobs.playing",
    "pipeline.verdict": "pipeline.analysis.verdict",
    "pipeline.wiring": "pipeline.execution.rules",
    "pipeline.yardsticks": "pipeline.analysis.yardsticks",
}
MOVED = {f"{_HERE}.{old}": f"{_HERE}.{new}" for old, new in _MOVED.items()}
# These modules became folders. Their names are now in this file of the folder.
BECAME_FOLDERS = {f"{_HERE}.pipeline.jobs": "kinds", f"{_HERE}.pipeline.config": "merge"}


def name_in_folder(folder: str, name: str) -> Any:
    """The `__getattr__` of a folder that was a module."""
    if name.startswith("_"):
        raise AttributeError(f"module {folder!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{folder}.{BECAME_FOLDERS[folder]}"), name)


class Finder:
    """An entry of `sys.meta_path`, which hands out the new module under its old name."""

    def find_spec(self, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        if name == f"{_HERE}.study":  # the Snakefile of 1.0 imports it first
            raise SystemExit(
                "This folder's workflow is from an earlier release. Run `minority-game init .` "
                "here: it replaces the workflow, and keeps your config and results."
            )
        loader: Any = self
        return ModuleSpec(name, loader) if name in MOVED else None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = importlib.import_module(MOVED[module.__name__])


def unpickle_with_defaults(kind: Any) -> Any:
    """Lets an attrs class open the pickles of a release in which it had fewer fields."""

    def restore(self: Any, state: dict[str, Any]) -> None:
        for field in kind.__attrs_attrs__:
            if field.name in state:
                value = state[field.name]
            else:
                factory = getattr(field.default, "factory", None)
                value = factory(self) if factory else field.default
            object.__setattr__(self, field.name, value)

    kind.__setstate__ = restore
    return kind
