"""Computes a digest of a Python file that ignores comments, docstrings, layout and Python version.

A digest is a SHA-256 hash. The workflow stores such digests with its results, to notice changes of
the code. So any change to this algorithm makes all stored results look out of date.
"""

import ast
import functools
import hashlib
import json
from pathlib import Path
from typing import Any

from minority_game.machine import cache

# This is part of each cache key, so that an edit to this file invalidates the cached summaries.
_THIS_FILE_CONTENT = Path(__file__).read_bytes()


def _is_docstring_or_pass(node: object) -> bool:
    """Returns whether the node is a docstring, or a `pass`, which may stand in for one."""
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return isinstance(node.value.value, str)
    return isinstance(node, ast.Pass)


def _append_tokens(node: object, tokens: list[str]) -> None:
    """Flattens a syntax tree into `tokens`, in a form that is the same in every Python version."""
    if isinstance(node, ast.Constant):
        tokens.append(ascii(node.value))
    elif isinstance(node, ast.AST):
        tokens.append(f"{type(node).__name__}(")
        for name, value in ast.iter_fields(node):
            if isinstance(node, ast.JoinedStr):  # Only some Pythons keep an f-string's empty parts.
                value = [part for part in value if getattr(part, "value", None) != ""]
            elif isinstance(value, list):
                value = [item for item in value if not _is_docstring_or_pass(item)]
            elif name == "is_lazy":  # Imports have this field from Python 3.15 on.
                value = value or None
            if value is not None and value != []:  # Newer Pythons add empty fields.
                tokens.append(name)
                _append_tokens(value, tokens)
        tokens.append(")")
    elif isinstance(node, list):
        for item in node:
            _append_tokens(item, tokens)
    else:
        tokens.append(ascii(node))


def _summarize(source: bytes, file_name: str) -> dict[str, Any]:
    """Parses source code, and returns its digest, its imports and the names that occur in it.

    The keys are "digest", "imports" and "names". `digest_of`, `imports_of` and `names_in` describe
    their values. `file_name` appears only in the message of a syntax error.
    """
    tree = ast.parse(source, file_name)
    tokens: list[str] = []
    _append_tokens(tree, tokens)
    imports: list[tuple[str, str | None]] = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            imports += [(alias.name, None) for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            module = "." * node.level + (node.module or "")
            imports += [(module, alias.name) for alias in node.names]
    # Identifiers and string constants are the tokens in quotes.
    unquoted = {token[1:-1] for token in tokens if token.startswith("'")}
    names = sorted(text for text in unquoted if text.isidentifier())
    digest = hashlib.sha256(" ".join(tokens).encode()).hexdigest()
    return {"digest": digest, "imports": imports, "names": names}


def _read_summary(path: Path) -> dict[str, Any]:
    """Returns what `_summarize` gives for a file, from the cache on disk if it is there.

    Without that cache, every process of a workflow would spend half a second on parsing.
    """
    source = path.read_bytes()
    entry_name = f"syntax/{hashlib.sha256(_THIS_FILE_CONTENT + source).hexdigest()[:32]}"
    summary_json = cache.read_entry(entry_name)
    if summary_json is None:
        summary_json = json.dumps(_summarize(source, str(path))).encode()
        cache.write_entry(entry_name, summary_json)
    return dict(json.loads(summary_json))


_cached_summary = functools.cache(_read_summary)


def uncached_digest_of(path: Path) -> str:
    """Returns what `digest_of` does, but reads the file again even if this process has read it."""
    return str(_read_summary(path)["digest"])


def digest_of(path: Path) -> str:
    """Returns the SHA-256 digest of a Python file's code, without comments and docstrings."""
    return str(_cached_summary(path)["digest"])


def imports_of(path: Path) -> list[tuple[str, str | None]]:
    """Returns each import of a file: the module as written, and the name taken from it or None."""
    return list(_cached_summary(path)["imports"])


def names_in(path: Path) -> set[str]:
    """Returns the identifiers in a file, and those of its strings that could be identifiers."""
    return set(_cached_summary(path)["names"])
