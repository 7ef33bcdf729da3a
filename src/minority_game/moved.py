"""Keeps the import paths of earlier releases working, for their programs and their pickles."""

import importlib
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_PACKAGE = __name__.partition(".")[0]
# Each old module that a document, a rule file or a pickle names, and where its contents are now.
_NEW_MODULES = {
    "arenas.guests": "arenas.pickles_1_3",
    "branches": "measure.branches",
    "games.crowd": "arenas.pickles_1_3",
    "games.market": "market",
    "games.methods": "engines.building",
    "inputs.grid": "grid",
    "inputs.signatures": "signatures",
    "jit": "machine.jit",
    "memory": "machine.ram",
    "observables": "measure.observables",
    "recording": "measure.recording",
    "values": "inputs.values",
    "pipeline.analysis.yardsticks": "pipeline.analysis.predictions",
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
    "pipeline.yardsticks": "pipeline.analysis.predictions",
    "theory.ergodic": "theory.ergodic_state",
    "theory.frozen": "theory.calm_state",
    "theory.mixtures": "theory.mixed_markets",
    "theory.models": "theory",
    "theory.onset": "theory.first_time_steps",
}
MOVED = {f"{_PACKAGE}.{old}": f"{_PACKAGE}.{new}" for old, new in _NEW_MODULES.items()}
# These modules became folders. Their names are now in the given file of that folder.
BECAME_FOLDERS = {f"{_PACKAGE}.pipeline.jobs": "kinds", f"{_PACKAGE}.pipeline.config": "merge"}


def name_in_folder(folder: str, name: str) -> Any:
    """Returns what an earlier release had as `folder.name`, when that package was one module.

    `folder` is a key of `BECAME_FOLDERS`. Such a package uses this function as its `__getattr__`.
    """
    if name.startswith("_"):
        raise AttributeError(f"module {folder!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{folder}.{BECAME_FOLDERS[folder]}"), name)


class MovedModuleFinder:
    """Imports a moved module under its old name, as a finder and loader in `sys.meta_path`."""

    def find_spec(self, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        """Returns the import spec for an old module name, or None to leave it to other finders.

        Python's import system passes `path` and `target`, which are not needed here.
        """
        if name == f"{_PACKAGE}.study":  # The Snakefile of release 1.0 imports this first.
            raise SystemExit(
                "This folder's workflow is from an earlier release. Run `minority-game init .` "
                "here: it replaces the workflow, and keeps your config and results."
            )
        if name == f"{_PACKAGE}.games":  # An empty package stands in for the old folder.
            return ModuleSpec(name, None, is_package=True)
        loader: Any = self
        return ModuleSpec(name, loader) if name in MOVED else None

    def create_module(self, spec: ModuleSpec) -> None:
        """Returns None, so that Python creates an empty module, which `exec_module` replaces."""
        return None

    def exec_module(self, module: ModuleType) -> None:
        """Imports the module from its new place, and registers it under the old name too."""
        sys.modules[module.__name__] = importlib.import_module(MOVED[module.__name__])
