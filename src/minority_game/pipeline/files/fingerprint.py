"""Finds a function by its name, and fingerprints the source that decides its result."""

import functools
import hashlib
import importlib
import importlib.util
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from minority_game.errors import InputError
from minority_game.machine.syntax import digest_of, imports_of
from minority_game.moved import MOVED

_OURS = __name__.partition(".")[0]
_DECIDES_NOTHING = f"{_OURS}.version", f"{_OURS}.moved"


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


def _imported(module: str, path: Path) -> Iterator[str]:
    package = module if path.stem == "__init__" else module.rpartition(".")[0]
    for written, name in imports_of(path):
        home = importlib.util.resolve_name(written, package)
        if home == "pkgutil":  # it imports all its neighbours
            yield from (f"{package}.{other.stem}" for other in path.parent.glob("[a-z]*.py"))
        is_near, full = (
            home.partition(".")[0] in (_OURS, module.partition(".")[0]),
            f"{home}.{name}",
        )
        yield full if name and is_near and (full in MOVED or _file_of(full)) else home


@functools.cache
def _imports(module: str, path: Path) -> frozenset[str]:
    try:
        return frozenset(MOVED.get(name, name) for name in _imported(module, path))
    except SyntaxError as error:
        raise InputError(f"{path}, line {error.lineno}: {error.msg}") from None


@functools.cache
def fingerprint(*functions: str, without: tuple[str, ...] = ()) -> str:
    """Covers the functions' modules, all that these import of ours, and their Typst files.

    `without` names modules and packages to leave out, with all that only they import.
    """
    waiting = [MOVED.get(name, name) for name in (one.partition(":")[0] for one in functions)]
    packages, files = {_OURS, *(module.partition(".")[0] for module in waiting)}, {}
    while waiting:
        module = waiting.pop()
        is_new = module not in files and module.partition(".")[0] in packages
        is_wanted = not module.startswith((*without, *_DECIDES_NOTHING))
        if is_new and is_wanted and (path := _file_of(module)):
            files[module] = path
            waiting += _imports(module, path)
    digest = hashlib.sha256()
    for module in sorted(files):
        digest.update(digest_of(files[module]).encode())
        for page in sorted(files[module].with_suffix("").glob("*.typ")):
            digest.update(re.sub(r"(?m)^ *//.*\n", "", page.read_text("utf-8")).encode())
    return digest.hexdigest()[:16]


def step_source(function: str) -> str:
    """Of a table or figure. What its runs give is not judged by their source, but by marks."""
    making = f"{_OURS}.pipeline.execution.steps"
    return fingerprint(function, making, without=(f"{_OURS}.pipeline.jobs",))


def run_source(*functions: str) -> str:
    return fingerprint(*filter(None, functions), f"{_OURS}.pipeline.jobs.computing")


def require_unchanged(planned: str, found: str) -> None:
    if planned != found:
        raise InputError("the code was edited while the workflow ran; start the workflow again")
