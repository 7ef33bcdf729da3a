"""Finds a function by its name, and fingerprints the source that decides its result."""

import functools
import hashlib
import importlib
import importlib.util
import re
import sys
import sysconfig
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from minority_game.errors import InputError
from minority_game.machine.syntax import digest_of, imports_of, names_in
from minority_game.moved import MOVED
from minority_game.variants import VARIANTS

_OURS = __name__.partition(".")[0]
_DECIDES_NOTHING = f"{_OURS}.version", f"{_OURS}.moved", f"{_OURS}.machine.install"


def load(name: str) -> Any:
    """What `module:name` stands for."""
    module, _, attribute = name.partition(":")
    return getattr(importlib.import_module(module), attribute)


@functools.cache
def _file_of(module: str) -> Path | None:
    """Without importing anything."""
    package, *parts = module.split(".")
    spec = importlib.util.find_spec(package)
    if spec is None or not (spec.origin or spec.submodule_search_locations):
        return None
    if not spec.submodule_search_locations:
        return None if parts else Path(str(spec.origin))
    stem = Path(next(iter(spec.submodule_search_locations)), *parts)
    return next((p for p in (stem / "__init__.py", stem.with_suffix(".py")) if p.is_file()), None)


@functools.cache
def _is_library(package: str) -> bool:
    if package in sys.stdlib_module_names or Path(sysconfig.get_path("purelib"), package).exists():
        return True
    path = _file_of(package)
    return path is not None and (path.suffix != ".py" or "-packages/" in path.as_posix())


def _imported(module: str, path: Path) -> Iterator[str]:
    package = module if path.stem == "__init__" else module.rpartition(".")[0]
    for written, name in imports_of(path):
        home = importlib.util.resolve_name(written, package)
        if (top := home.partition(".")[0]) in (_OURS, module.partition(".")[0]) or not _is_library(
            top
        ):
            full = f"{home}.{name}"
            yield full if name and (full in MOVED or _file_of(full)) else home
    if module.startswith(f"{_OURS}.studies.") or not module.startswith(_OURS):
        # An experiment may switch on a rule that is not among its settings.
        named = names_in(path) - {"minority"}
        yield from (
            rule.__module__ for rule in VARIANTS.values() if {rule.name, rule.model} & named
        )


@functools.cache
def _imports(module: str, path: Path) -> frozenset[str]:
    try:
        return frozenset(MOVED.get(name, name) for name in _imported(module, path))
    except SyntaxError as error:
        raise InputError(f"{path}, line {error.lineno}: {error.msg}") from None


@functools.cache
def _files(functions: tuple[str, ...], without: str) -> tuple[Path, ...]:
    """The functions' modules and all that these import, but for libraries.

    `without` names a package to leave out, with all that only it imports.
    """
    waiting = [MOVED.get(name, name) for name in (one.partition(":")[0] for one in functions)]
    files = {}
    while waiting:
        module = waiting.pop()
        is_wanted = module not in files and not module.startswith((without, *_DECIDES_NOTHING))
        if is_wanted and (path := _file_of(module)):
            files[module] = path
            waiting += _imports(module, path)
    return tuple(files[module] for module in sorted(files))


@functools.cache
def _fingerprint(files: tuple[Path, ...]) -> str:
    digest = hashlib.sha256()
    for path in files:
        digest.update(digest_of(path).encode())
        for page in sorted(path.with_suffix("").glob("*.typ")):
            digest.update(re.sub(r"(?m)^ *//.*\n", "", page.read_text("utf-8")).encode())
    return digest.hexdigest()[:16]


def task_source(function: str) -> str:
    """Of a table or figure. Its runs have a source of their own."""
    code = function, f"{_OURS}.pipeline.execution.tasks"
    return _fingerprint(_files(code, without=f"{_OURS}.pipeline.jobs"))


def run_files(*code: str) -> tuple[Path, ...]:
    """The files that can change a run, from its `Job.code`."""
    return _files((*code, f"{_OURS}.pipeline.jobs.computing"), without=f"{_OURS}.plot")


@functools.cache
def run_source(*code: str) -> str:
    return _fingerprint(run_files(*code))


def require_unchanged(planned: str, found: str) -> None:
    if planned != found:
        raise InputError("the code was edited while the workflow ran; start the workflow again")
