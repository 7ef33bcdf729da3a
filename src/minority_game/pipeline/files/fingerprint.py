"""Finds a function by its name, and fingerprints the source that decides its result."""

import ast
import functools
import hashlib
import importlib
import importlib.util
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

_OURS = __name__.partition(".")[0]


def load(function: str) -> Callable[..., Any]:
    module, _, name = function.partition(":")
    return getattr(importlib.import_module(module), name)


def _file_of(module: str) -> Path | None:
    """Without importing anything."""
    package, *parts = module.split(".")
    spec = importlib.util.find_spec(package)
    if spec is None or spec.origin is None or not parts:
        return None if spec is None or spec.submodule_search_locations else Path(str(spec.origin))
    stem = Path(spec.origin).parent.joinpath(*parts)
    return next((p for p in (stem.with_suffix(".py"), stem / "__init__.py") if p.is_file()), None)


@functools.cache
def _imports(path: Path) -> tuple[str, ...]:
    def names() -> Iterator[str]:
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.module:
                yield node.module
                yield from (f"{node.module}.{alias.name}" for alias in node.names)

    return tuple(names())


@functools.cache
def fingerprint(*functions: str) -> str:
    """Covers the functions' modules, all that these import of ours, and their templates."""
    waiting = [function.partition(":")[0] for function in functions]
    packages, files = {_OURS, *(module.partition(".")[0] for module in waiting)}, {}
    while waiting:
        module = waiting.pop()
        is_new = module not in files and module.partition(".")[0] in packages
        if is_new and (path := _file_of(module)):
            files[module] = path
            waiting += _imports(path)
    digest = hashlib.sha256()
    for module in sorted(files):
        for path in (files[module], *sorted(files[module].with_suffix("").glob("*.typ"))):
            digest.update(path.read_bytes())
    return digest.hexdigest()[:16]
