"""A digest of what source code says, blind to comments, docstrings, layout and Python's version."""

import ast
import functools
import hashlib
import json
from pathlib import Path
from typing import Any

from minority_game.machine import cache

_OWN_SOURCE = Path(__file__).read_bytes()


def _is_silent(node: object) -> bool:
    """A docstring, or the `pass` that may stand in for one."""
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return isinstance(node.value.value, str)
    return isinstance(node, ast.Pass)


def _words(node: object, out: list[str]) -> None:
    if isinstance(node, ast.Constant):
        out.append(ascii(node.value))
    elif isinstance(node, ast.AST):
        out.append(f"{type(node).__name__}(")
        for name, value in ast.iter_fields(node):
            if isinstance(node, ast.JoinedStr):  # only some Pythons keep its empty pieces
                value = [part for part in value if getattr(part, "value", None) != ""]
            elif isinstance(value, list):
                value = [item for item in value if not _is_silent(item)]
            elif name == "is_lazy":  # of an import, from Python 3.15
                value = value or None
            if value is not None and value != []:  # newer Pythons add empty fields
                out.append(name)
                _words(value, out)
        out.append(")")
    elif isinstance(node, list):
        for item in node:
            _words(item, out)
    else:
        out.append(ascii(node))


def _read(source: bytes, name: str) -> dict[str, Any]:
    tree = ast.parse(source, name)
    words: list[str] = []
    _words(tree, words)
    imports: list[tuple[str, str | None]] = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            imports += [(alias.name, None) for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            imports += [("." * node.level + (node.module or ""), one.name) for one in node.names]
    names = sorted({word[1:-1] for word in words if word[0] == "'" and word[1:-1].isidentifier()})
    digest = hashlib.sha256(" ".join(words).encode()).hexdigest()
    return {"digest": digest, "imports": imports, "names": names}


@functools.cache
def _summary(path: Path) -> dict[str, Any]:
    """Cached, since every process of a workflow would spend half a second on the parsing."""
    source = path.read_bytes()
    entry = f"syntax/{hashlib.sha256(_OWN_SOURCE + source).hexdigest()[:32]}"
    if (kept := cache.fetch(entry)) is None:
        cache.keep(entry, kept := json.dumps(_read(source, str(path))).encode())
    return dict(json.loads(kept))


def digest_of(path: Path) -> str:
    return str(_summary(path)["digest"])


def imports_of(path: Path) -> list[tuple[str, str | None]]:
    """Each module as it is written, with the name taken from it, if any."""
    return list(_summary(path)["imports"])


def names_in(path: Path) -> set[str]:
    """Its identifiers, and the strings that could be one."""
    return set(_summary(path)["names"])
