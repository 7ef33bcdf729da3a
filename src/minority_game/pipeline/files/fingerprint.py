"""This module finds a function by its name, and computes a digest of the code behind it.

That code is the function's file and all that this imports, directly or not, apart from libraries.
Stored files hold the digest under the key "source".
A run is one game or solution of the theory, and a task makes a table or a figure from runs. An
entry point is a name `module` or `module:function`. MOVED maps the names that modules had in
earlier releases to their present ones.
"""

import functools
import hashlib
import importlib
import importlib.util
import re
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from minority_game.errors import InputError
from minority_game.machine.modules import PACKAGE, is_library_path
from minority_game.machine.syntax import digest_of, imports_of, names_in
from minority_game.moved import MOVED
from minority_game.variants import VARIANTS

# These modules cannot change a result, so no digest includes them.
_IGNORED_MODULES = f"{PACKAGE}.version", f"{PACKAGE}.moved", f"{PACKAGE}.machine.install"
EDITED_WHILE_RUNNING = "the code or data was edited while the workflow ran; start it again"


def import_by_name(name: str) -> Any:
    """Imports and returns the function or class that `module:name` stands for."""
    module, _, attribute = name.partition(":")
    return getattr(importlib.import_module(module), attribute)


@functools.cache
def find_module_file(module: str) -> Path | None:
    """Returns the file of a module without importing anything, or None if there is none."""
    top_package, *submodules = module.split(".")
    spec = None if top_package == "__main__" else importlib.util.find_spec(top_package)
    if spec is None or not (spec.origin or spec.submodule_search_locations):
        return None
    if not spec.submodule_search_locations:  # It is a single file, which has no submodules.
        return None if submodules else Path(str(spec.origin))
    package_folder = next(iter(spec.submodule_search_locations))
    stem = Path(package_folder, *submodules)
    candidates = stem / "__init__.py", stem.with_suffix(".py")
    return next((path for path in candidates if path.is_file()), None)


@functools.cache
def _is_library(package: str) -> bool:
    """Returns whether a top-level package is part of Python, installed, or not Python source."""
    if package in sys.stdlib_module_names or Path(sysconfig.get_path("purelib"), package).exists():
        return True
    path = find_module_file(package)
    return path is not None and (path.suffix != ".py" or is_library_path(str(path)))


def _imported_modules(module: str, path: Path) -> Iterator[str]:
    """Yields the modules that this module, whose file is `path`, imports, apart from libraries."""
    parent_package = module if path.stem == "__init__" else module.rpartition(".")[0]
    # These two count even if they are installed like a library.
    traced_packages = PACKAGE, module.partition(".")[0]
    # `from .a import b` gives the pair (".a", "b"), and `import a` gives ("a", None).
    for module_as_written, imported_name in imports_of(path):
        imported_module = importlib.util.resolve_name(module_as_written, parent_package)
        top_package = imported_module.partition(".")[0]
        if top_package in traced_packages or not _is_library(top_package):
            # In `from a import b`, b is either a submodule or a name that a defines.
            submodule = f"{imported_module}.{imported_name}"
            is_submodule = imported_name and (submodule in MOVED or find_module_file(submodule))
            yield submodule if is_submodule else imported_module


def _mentioned_variant_modules(module: str, path: Path) -> Iterator[str]:
    """Yields the modules of the variants that this module, whose file is `path`, mentions.

    A variant is an optional setting of the game, such as `noise`, with a module of its own. Code
    can switch it on without importing that module, by naming it or the model of the game to which
    it belongs. Only the files in `studies` and those outside this package are searched.
    """
    if module.startswith(f"{PACKAGE}.studies.") or not module.startswith(PACKAGE):
        # `names_in` finds identifiers, also as strings. The default model switches on no variant.
        mentioned_names = names_in(path) - {"minority"}
        for variant in VARIANTS.values():
            if {variant.name, variant.model} & mentioned_names:
                yield variant.__module__


@functools.cache
def _direct_dependencies(module: str, path: Path) -> frozenset[str]:
    """Returns the modules that this one imports or mentions as variants, by their present names."""
    try:
        modules = [*_imported_modules(module, path), *_mentioned_variant_modules(module, path)]
    except SyntaxError as error:
        raise InputError(f"{path}, line {error.lineno}: {error.msg}") from None
    return frozenset(MOVED.get(name, name) for name in modules)


@functools.cache
def _trace_modules(entry_points: tuple[str, ...], excluded_package: str) -> dict[str, Path]:
    """Returns the file of each entry point's module and of all that it depends on, by module.

    The search does not enter libraries, `excluded_package` or _IGNORED_MODULES.
    """
    entry_modules = [entry_point.partition(":")[0] for entry_point in entry_points]
    modules_to_visit = [MOVED.get(module, module) for module in entry_modules]
    excluded_prefixes = tuple(f"{name}." for name in (excluded_package, *_IGNORED_MODULES))
    files_by_module = {}
    while modules_to_visit:
        module = modules_to_visit.pop()
        if module in files_by_module or f"{module}.".startswith(excluded_prefixes):
            continue
        if path := find_module_file(module):
            files_by_module[module] = path
            modules_to_visit += _direct_dependencies(module, path)
    return dict(sorted(files_by_module.items()))


def combine(texts: Iterable[str]) -> str:
    """Returns one short digest of several digests or other texts, in this order."""
    return hashlib.sha256("".join(texts).encode()).hexdigest()[:16]


@functools.cache
def task_source_digest(function: str) -> str:
    """Returns the digest of the code behind a table or figure, without the code of its runs.

    `function` is the one that makes it, as "module:function". The module that calls every such
    function counts too. With a file NAME.py, so do the Typst files NAME/*.typ, without their
    comment lines.
    """
    entry_points = function, f"{PACKAGE}.pipeline.execution.tasks"
    texts = []
    for path in _trace_modules(entry_points, f"{PACKAGE}.pipeline.jobs").values():
        texts.append(digest_of(path))
        for typst_file in sorted(path.with_suffix("").glob("*.typ")):
            texts.append(re.sub(r"(?m)^ *//.*\n", "", typst_file.read_text("utf-8")))
    return combine(texts)


def run_modules(*entry_points: str) -> dict[str, Path]:
    """Returns the modules that can change a run, with their files, sorted by name.

    The module that computes and stores every run always counts, and the plotting code never does.
    """
    entry_points = (*entry_points, f"{PACKAGE}.pipeline.jobs.computing")
    return _trace_modules(entry_points, excluded_package=f"{PACKAGE}.plot")


@functools.cache
def run_source_digest(*entry_points: str) -> str:
    """Returns the digest of the code behind a run, given the functions and modules that it uses.

    Their names count too, because one file may hold the functions of several kinds of run.
    """
    return combine([*entry_points, *map(digest_of, run_modules(*entry_points).values())])


def require_unchanged_source(planned_digest: str, present_digest: str) -> None:
    """Raises InputError if a job's code is no longer that with which the workflow was planned."""
    if planned_digest != present_digest:
        raise InputError(EDITED_WHILE_RUNNING)
