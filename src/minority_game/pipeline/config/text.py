"""Reads config files in any common encoding, and overrides. Values stay the text that was typed."""

import re
from pathlib import Path
from typing import Any

import yaml

from minority_game.errors import InputError
from minority_game.variants import VARIANTS

_REAL_LISTS = (
    "alpha",
    "q0",
    *(k for k, rule in VARIANTS.items() if isinstance(rule.default, float)),
)
_SPLIT_NUMBER = re.compile(r"(?<![\d.eE+])(?<![eE]-)(\d+),(\d+)(?![\d.eE])")


def _has_decimal_comma(typed: str) -> bool:
    """YAML reads [0,5] and [1,25, 2] as lists of whole numbers, which was hardly meant.

    A list with no spaces at all, such as [0,1] or [0,0.5,1,2], is taken at its word.
    """
    pairs = _SPLIT_NUMBER.findall(typed)
    if pairs and re.search(r"[,;]\s", typed):
        return True
    alone = typed.count(",") == 1
    return any(
        re.match(r"0\d", right) or (alone and left == "0" and int(right) > 2)
        for left, right in pairs
    )


def _plain(node: yaml.Node, key: str) -> Any:
    """Values stay text: YAML's own guesses make 1e-3 a word and 010 the number 8."""
    if isinstance(node, yaml.ScalarNode):
        return node.value
    if isinstance(node, yaml.SequenceNode):
        typed = node.start_mark.buffer[node.start_mark.pointer : node.end_mark.pointer]
        typed = " ".join(re.sub("#.*", "", typed).split())
        if node.flow_style and key.endswith(_REAL_LISTS) and _has_decimal_comma(typed):
            raise InputError(
                f"{key} = {typed} may hold a decimal comma: write decimals with a point, "
                "and a space after each comma of a list"
            )
        return [_plain(item, key) for item in node.value]
    mapping = {}
    for name, value in node.value:
        full = f"{key}.{name.value}".lstrip(".")
        if str(name.value) in mapping:
            raise InputError(f"{full} is given twice")
        mapping[str(name.value)] = _plain(value, full)
    return mapping


def _compose(text: str) -> yaml.Node | None:
    return yaml.compose(text.replace("\N{NO-BREAK SPACE}", " "), yaml.BaseLoader)


def decoded(raw: bytes) -> str:
    utf16 = raw[:2] in (b"\xff\xfe", b"\xfe\xff")
    # No key or value is outside ASCII, so a comment in a legacy code page does no harm.
    return raw.decode("utf-16" if utf16 else "utf-8-sig", errors="replace")


def read_config(path: Path) -> dict[str, Any]:
    try:
        root = _compose(decoded(path.read_bytes()))
        if isinstance(root, yaml.ScalarNode) and root.value in ("", "~", "null"):
            root = None
        if root is not None and not isinstance(root, yaml.MappingNode):
            raise InputError("it must consist of lines like `agents: 4000`")
        return dict(_plain(root, "")) if root else {}
    except (yaml.YAMLError, InputError) as error:
        raise InputError(f"{path}: {error}".replace('"<unicode string>"', "the file")) from None


def read_override(typed: str) -> dict[str, Any]:
    """One `key=value` of `--config`. Snakemake's own reading has already lost its commas."""
    key, _, text = typed.partition("=")
    try:
        node = _compose(text.strip("'\""))
    except yaml.YAMLError:
        node = None  # the key's own check says what it takes
    return {key: _plain(node, key) if node else text}
