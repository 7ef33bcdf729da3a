"""A digest of what source code says, blind to comments, docstrings, layout and Python's version."""

import ast
import functools
import hashlib
from pathlib import Path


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
            if value is not None and value != []:  # newer Pythons add empty fields
                out.append(name)
                _words(value, out)
        out.append(")")
    elif isinstance(node, list):
        for item in node:
            _words(item, out)
    else:
        out.append(ascii(node))


@functools.cache
def tree_of(path: Path) -> ast.Module:
    return ast.parse(path.read_bytes(), str(path))


@functools.cache
def digest_of(path: Path) -> str:
    words: list[str] = []
    _words(tree_of(path), words)
    return hashlib.sha256(" ".join(words).encode()).hexdigest()
